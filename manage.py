#!/usr/bin/env python
from dispatch.runtime.cli import main

if __name__ == "__main__":
    main()
