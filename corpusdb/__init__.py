"""corpusdb"""

# ruff: noqa: F403, F401
from corpusdb.api.aligning import *
from corpusdb.api.correcting import *
from corpusdb.api.covering import *
from corpusdb.api.exporting import *
from corpusdb.api.importing import *
from corpusdb.api.maintaining import *
from corpusdb.api.querying import *
from corpusdb.api.reading import *
from corpusdb.api.scripts import *
from corpusdb.api.speaking import *
from corpusdb.api.team import *
from corpusdb.api.viewing import *
from corpusdb.api.tibetan import *

from corpusdb.api.corpus import Corpus as Corpus
from corpusdb.errors import *
from corpusdb.api.server import *
from corpusdb.api.demo import *
