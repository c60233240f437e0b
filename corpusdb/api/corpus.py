from corpusdb.api.aligning import AligningMethods
from corpusdb.api.correcting import CorrectingMethods
from corpusdb.api.covering import CoveringMethods
from corpusdb.api.exporting import ExportingMethods
from corpusdb.api.importing import ImportingMethods
from corpusdb.api.maintaining import MaintainingMethods
from corpusdb.api.querying import QueryingMethods
from corpusdb.api.reading import ReadingMethods
from corpusdb.api.scripts import ScriptsMethods
from corpusdb.api.speaking import SpeakingMethods
from corpusdb.api.team import TeamMethods
from corpusdb.api.viewing import ViewingMethods
from corpusdb.api.tibetan import TibetanMethods


class Corpus(
    AligningMethods,
    CorrectingMethods,
    CoveringMethods,
    ExportingMethods,
    ImportingMethods,
    MaintainingMethods,
    QueryingMethods,
    ReadingMethods,
    ScriptsMethods,
    SpeakingMethods,
    TeamMethods,
    ViewingMethods,
    TibetanMethods,
):
    pass
