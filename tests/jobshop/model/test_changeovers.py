from permbees import Changeover, JobShop


def shop_with_own_rows(families, machines):
    jobs = [[{job % machines: 5}] for job in range(families)]
    shared = [Changeover(each, (each + 1) % families, 2) for each in range(families)]
    own = [Changeover(machine, machine + 2, 3, machine) for machine in range(machines)]
    family = {(job, 0): job for job in range(families)}
    return JobShop(jobs, family=family, changeovers=shared + own)


def test_machines_share_the_rows_that_are_not_their_own():
    compiled = shop_with_own_rows(600, 100).compiled
    assert compiled.changeovers.shape == (701, 601)
    first, second, third = compiled.families[7:10]
    assert [compiled.changeover(machine, first, second) for machine in (7, 8)] == [2, 2]
    assert [compiled.changeover(machine, first, third) for machine in (7, 8)] == [3, 0]


def test_the_fingerprint_is_that_which_stored_campaigns_hold():
    assert shop_with_own_rows(9, 4).fingerprint() == "d55530ed2069e4b2c3ebc98c"
