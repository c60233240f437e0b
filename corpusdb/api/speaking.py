from corpusdb.api.base import CorpusPart

__all__: list[str] = []


class SpeakingMethods(CorpusPart):
    pass
