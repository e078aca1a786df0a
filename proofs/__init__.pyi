from ._certificate_file import CertificateError as CertificateError
from ._certificate_file import check_certificate as check_certificate
from ._errata import Erratum as Erratum
from ._errata import errata as errata
from .theorem import Proof as Proof
from .theorem import ProofError as ProofError
from .theorem import ProofStep as ProofStep
from .theorem import prove_theorem1 as prove_theorem1
