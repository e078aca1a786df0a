from ._linear_code import Labels as Labels
from ._linear_code import LinearCode as LinearCode
from ._nested_code import NestedLatticeCode as NestedLatticeCode
