"""A ring's points in the plane: cells, ties and quantizers. It takes a plane, never a ``Ring``."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
