"""Write the simulated logs of the sample campaigns, and the hospital's register."""

import argparse
from pathlib import Path

import hospital_campaign
import pendulum_campaign


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--out",
        type=Path,
        default=Path(__file__).parent,
        metavar="FOLDER",
        help="where to write (default: beside this script)",
    )
    folder = parser.parse_args().out
    hospital_campaign.simulate(folder / "hospital")
    pendulum_campaign.simulate(folder / "pendulum")


if __name__ == "__main__":
    main()
