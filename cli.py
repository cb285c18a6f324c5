"""Run the `study` command from a checkout: python cli.py --help"""

from study.commands.main import main

if __name__ == "__main__":
    main()
