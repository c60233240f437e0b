from corpusdb.api.base import CorpusPart

__all__: list[str] = []


class ImportingMethods(CorpusPart):
    pass
