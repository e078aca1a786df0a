from ._certificate_file import CertificateError as CertificateError
from ._certificate_file import check_certificate as check_certificate
from ._errata import Erratum as Erratum
from ._errata import errata as errata
from ._proof import Proof as Proof
from ._proof import ProofError as ProofError
from ._proof import ProofStep as ProofStep
from ._theorem1 import prove_theorem1 as prove_theorem1
