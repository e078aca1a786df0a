from ._fading import random_channels as random_channels
from ._link import LinkResult as LinkResult
from ._link import simulate_link as simulate_link
from ._result import SUFFIXES as SUFFIXES
from ._result import SimulationResult as SimulationResult
from ._simulate import simulate as simulate
