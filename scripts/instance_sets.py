"""The instances and time limits that the benchmarks share."""

from typing import NamedTuple

from permbees.catalogue import table


class InstanceSet(NamedTuple):
    instances: list[str]
    seconds: float
    seeds: int = 3


def members(instance_set: str) -> list[str]:
    return [entry.name for entry in table.select(instance_set)]


def names(text: str) -> list[str]:
    return text.split()


SMALL_TOURS = names("berlin52 ch150 d198 eil51 eil76 fl417 kroA100 oliver30 pr76 pr107 st70 tsp225")
MEDIUM_TOURS = names("pcb442 rat783 pr1002 pcb1173 d1291 fl1577 u2152 pr2392 pcb3038")
OTHER_TOURS = names("u574 u724 vm1084 rl1304 nrw1379 u1432 d1655 vm1748 rl1889 d2103")
WINDOW_SETS = names("dumas ohlmann potvin ascheuer")
HURINK_SETS = ("edata", "rdata", "vdata")
HURINK_SAMPLE = [f"{name}_{data}" for name in names("la21 la29 la40 abz7") for data in HURINK_SETS]

SETS = {
    "small": InstanceSet(SMALL_TOURS, 1, seeds=10),
    "medium": InstanceSet(MEDIUM_TOURS, 10),
    "large": InstanceSet(names("fnl4461 rl5915 usa13509"), 30),
    "other": InstanceSet(OTHER_TOURS, 2),
    "unseen-tours": InstanceSet(names("p654 zi929 u1060 rl1323 fl1400 u1817 u2319 fl3795"), 1),
    "unseen-large": InstanceSet(names("rl5934 eg7146 rl11849"), 30, seeds=1),
    "unseen-flexible": InstanceSet(
        names("dpp04a dpp10a dpp15a mt10xx setb4cc seti5xy behnke33 behnke58"), 10, seeds=1
    ),
    "unseen-classic": InstanceSet(names("ta15 ta25 ta35 ta45 dmu15 dmu45 swv08 yn2"), 10, seeds=1),
    "generated": InstanceSet(names("clusters2000 islands3000 grid2500 repeats3000 streets2500"), 2),
    "asymmetric": InstanceSet(members("atsp"), 10),
    "circuits": InstanceSet(names("dea2382 xqe3891 fqm5087 xsc6880 xmc10150 xvb13584"), 10),
    "pla33810": InstanceSet(["pla33810"], 30),
    "pla85900": InstanceSet(["pla85900"], 60),
    "giant-clusters": InstanceSet(names("clusters25000 clusters50000"), 30),
    "million": InstanceSet(["uniform1000000"], 120),
    "brandimarte": InstanceSet([f"mk{number:02}" for number in range(1, 16)], 10),
    "hurink": InstanceSet(HURINK_SAMPLE, 10),
    "all-hurink": InstanceSet([n for data in HURINK_SETS for n in members(f"hurink-{data}")], 2, 1),
    "dauzere": InstanceSet(names("dpp01a dpp07a dpp12a dpp18a"), 10),
    "vdata": InstanceSet(names("abz7_vdata abz8_vdata abz9_vdata"), 10),
    "classic": InstanceSet(names("ta11 ta21 ta41 dmu11 dmu41 dmu56 dmu71 dmu80"), 10),
    "boveroux": InstanceSet(members("boveroux"), 10, seeds=1),
    "long-jobs": InstanceSet(names("gapless20000 loose20000"), 10, seeds=1),
    "million-operations": InstanceSet(names("classic1000000 shop1000000"), 10, seeds=1),
    "dacol": InstanceSet(members("dacol"), 10, seeds=1),
    "flow-shops": InstanceSet(names("ta021 ta041 ta051 ta081 ta101 ta111"), 5),
    "other-flow-shops": InstanceSet(names("ta018 ta047 ta055 ta076 ta088 ta096 ta107 ta115"), 5, 1),
    "assignments": InstanceSet(names("nug30 tai50a tai50b sko72 tai100a tai100b"), 5),
    "other-assignments": InstanceSet(
        names("bur26a chr25a ste36a tai64c lipa70b wil100 tho150"), 5, 1
    ),
    "sop": InstanceSet(members("sop"), 5, seeds=1),
    "some-sop": InstanceSet(names("ESC47 ft53.2 ry48p.3 kro124p.1 prob.100 rbg323a"), 5, seeds=1),
    "windows": InstanceSet(names("n200w140.001 n150w160.002 n200w40.001 rc_204.1 rbg233.2_tw"), 5),
    "all-windows": InstanceSet([n for each in WINDOW_SETS for n in members(each)], 1, seeds=1),
    "pickups": InstanceSet(names("PCB441A_pd X-n502-k39A X-n1001-k43A"), 5),
    "other-pickups": InstanceSet(names("prob35c D493B_pd RD399C_pd X-n351-k40A KROA199C_pd"), 5),
    "prob.100": InstanceSet(["prob.100"], 5),
    "shop10000": InstanceSet(["shop10000"], 10, seeds=1),
}
