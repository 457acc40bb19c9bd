"""The explorers. `__init__.pyi` lists them, for type checkers and for everything else.

Each loads on first use, so that a script never pays for the widget libraries.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
