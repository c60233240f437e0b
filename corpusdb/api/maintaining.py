from corpusdb.api.base import CorpusPart

__all__: list[str] = []


class MaintainingMethods(CorpusPart):
    pass
