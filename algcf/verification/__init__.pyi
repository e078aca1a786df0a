from ._audit import TieAudit as TieAudit
from ._audit import TieRow as TieRow
from ._audit import audit_ties as audit_ties
from ._cell_graph import cell_graph as cell_graph
from ._certificates import Certificate as Certificate
from ._certificates import certify as certify
from ._theorem_case import TheoremCase as TheoremCase
from ._theorem_case import theorem1_case as theorem1_case
