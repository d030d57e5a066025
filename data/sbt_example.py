"""Prints sbt-example.csv: synthetic slow burst tests, since no real ones are public."""

import math
import random

SEED = 2015
SPECIMENS = 20
# Name, age in years, Weibull scale in bar, Weibull shape.
SAMPLES = [("new", 0, 1900, 70), ("5 years", 5, 1820, 55), ("10 years", 10, 1740, 40)]


def main() -> None:
    laws = "; ".join(f"{name}: scale {scale} bar, shape {shape}" for name, _, scale, shape in SAMPLES)
    print("# SYNTHETIC: generated, not measured. It describes no real cylinder.")
    print(f"# Source: synthetic, by data/sbt_example.py with Python's random.Random({SEED})")
    print(f"# Weibull burst pressures of an imagined 700 bar cylinder. {laws}.")
    print("sample,specimen,age [years],procedure,test_pressure [bar],burst_pressure [bar],source,remarks")
    # Of the generator's methods, only random() gives the same stream in every Python.
    uniform = random.Random(SEED).random
    for name, age, scale, shape in SAMPLES:
        for number in range(1, SPECIMENS + 1):
            pressure = scale * (-math.log(1 - uniform())) ** (1 / shape)
            print(f"{name},{age:02}-{number:02},{age},slow,1050,{pressure:.0f},sbt_example.py,synthetic")


if __name__ == "__main__":
    main()
