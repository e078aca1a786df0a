"""``python -m algcf``."""

from proofs._checker import main

if __name__ == "__main__":
    main()
