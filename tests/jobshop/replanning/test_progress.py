"""What a planner notes in a plan stands, also in the plans that follow."""

import datetime

import openpyxl
import pytest

import permbees
from permbees import Downtime, InputError, InputWarning, JobShop

SETTINGS = {"settings": "setting,value\nbegin,2027-05-03 07:00\nunit,minutes\n"}  # a Monday
DAYS = {"shifts": "days,start,end\nMon-Fri,07:00,15:00\n"}
HEAD = "job,operation,machine,duration"
CHAIN = {"operations": f"{HEAD}\nX,turn,Lathe,90\nX,bore,Borer,30\nX,wrap,Table,20\n"}
LONG = {"operations": f"{HEAD}\nX,turn,Lathe,700\nX,wrap,Table,20\n"} | DAYS
TWINS = {"operations": f"{HEAD}\nX,turn,Lathe;Spare,100\n"}
TURN = "X,turn,Lathe,3 07:00,3 08:30"
BORE = "X,bore,Borer,3 08:30,3 09:00"
WRAP = "X,wrap,Table,3 09:00,3 09:20"
STOP = {"downtime": "machine,start,end\nLathe,2027-05-03 07:30,2027-05-04 07:00\n"}

# The tables, the plan's further headings and its rows, the present, and when all ends.
CASES = {
    "by plan": (CHAIN, "", [TURN, BORE, WRAP], "3 08:45", "3 09:20"),
    "ended late": (
        CHAIN,
        ",actual start,actual end",
        [f"{TURN},3 07:00,3 10:00", BORE, WRAP],
        "3 10:10",
        "3 10:50",
    ),
    "pushed past now": (
        CHAIN,
        ",actual end",
        [f"{TURN},3 10:00", BORE, WRAP],
        "3 10:00",
        "3 10:50",
    ),
    "an edited end": (
        CHAIN,
        "",
        [TURN.replace("08:30", "08:50"), BORE, WRAP],
        "3 08:50",
        "3 09:40",
    ),
    "started late": (CHAIN, ",actual start", [f"{TURN},3 08:00", BORE, WRAP], "3 09:00", "3 10:20"),
    "a time remains": (
        CHAIN,
        ",actual start,remaining",
        [f"{TURN},3 07:00,2 h", BORE, WRAP],
        "3 08:00",
        "3 10:50",
    ),
    "a share remains": (CHAIN, ",remaining", [f"{TURN},10%", BORE, WRAP], "3 07:30", "3 08:29"),
    "out of order": (
        CHAIN,
        ",actual start,actual end",
        [TURN, f"{BORE},3 07:00,3 07:05", WRAP],
        "3 07:10",
        "3 08:30",
    ),
    "on another machine": (
        CHAIN,
        ",actual start",
        [TURN.replace("Lathe", "Hired") + ",3 07:10", BORE, WRAP],
        "3 08:00",
        "3 09:30",
    ),
    "early, over a night": (
        LONG,
        "",
        ["X,turn,Lathe,3 07:00,4 08:00", "X,wrap,Table,4 10:40,4 11:00"],
        "4 08:10",
        "4 08:30",
    ),
    "in overtime": (LONG, "", ["X,turn,Lathe,3 07:00,3 18:40"], "4 07:00", "4 07:20"),
    "a setup under way": (
        {"operations": f"{HEAD},setup\nX,turn,Lathe,30,100\n"},
        "",
        ["X,turn,Lathe,3 08:40,3 09:10"],
        "3 08:30",
        "3 09:10",
    ),
    "a setter at work": (
        {"operations": f"{HEAD},setup,setup needs\nX,turn,Lathe,30,100,Setter\n"},
        ",setup_start,setup_end,setup_resources",
        ["X,turn,Lathe,3 08:40,3 09:10,3 07:00,3 08:40,Setter"],
        "3 08:30",
        "3 09:10",
    ),
    "a restart": (
        TWINS | STOP,
        ",restart",
        ["X,turn,Lathe,3 07:00,3 08:40,yes"],
        "3 07:30",
        "3 08:40",
    ),
    "no restart": (TWINS | STOP, "", ["X,turn,Lathe,3 07:00,3 08:40"], "3 07:30", "4 08:10"),
    "a pin": (
        CHAIN,
        ",pin",
        [TURN, "X,bore,Borer,3 11:00,3 11:30,yes", WRAP],
        "3 07:10",
        "3 11:50",
    ),
}


def dated(text):
    """A day of May and a time become a date."""
    return (
        text.replace("3 0", "2027-05-03 0")
        .replace("3 1", "2027-05-03 1")
        .replace("4 0", "2027-05-04 0")
        .replace("4 1", "2027-05-04 1")
    )


def last_end(run):
    return max(row["end"] for row in run.json["schedule"])[:16].replace("T", " ")


@pytest.mark.thorough
@pytest.mark.parametrize("ending", ["csv", "xlsx", "json"])
@pytest.mark.parametrize("case", CASES)
def test_progress_is_taken_up_and_passed_on(cli, folder, write, case, ending):
    tables, headings, rows, now, end = CASES[case]
    shop = folder(tables | SETTINGS)
    plan = write("old.csv", dated("\n".join([f"job,operation,machine,start,end{headings}", *rows])))
    options = ["--now", dated(now), "--max-evaluations", 3000, "--json"]
    first = cli("solve", shop, "--initial", plan, *options, "-o", f"new.{ending}")
    assert last_end(first) == dated(end)
    assert cli("evaluate", shop, f"new.{ending}").status == 0
    assert cli("evaluate", shop, f"new.{ending}", "--initial", plan, *options[:2]).status == 0
    again = cli("solve", shop, "--initial", f"new.{ending}", *options, "--changes", "none")
    assert again.json["schedule"] == first.json["schedule"]


def rows_with(**facts):
    return [{"job": 0, "operation": 0, "machine": "Saw", "start": 0, "end": 5} | facts]


@pytest.mark.parametrize(
    ("facts", "cause"),
    [
        ({"actual_start": 9}, "actual start of operation 0 of job 0 is 9, which is after `now`"),
        ({"actual_end": 9}, "actual end of operation 0 of job 0 is 9, which is after `now`"),
        ({"actual_start": 3, "actual_end": 2}, "is before its start"),
        ({"remaining": "much%"}, "must be a time, pieces or a share"),
        ({"restart": "perhaps"}, "must be yes or no"),
        (
            {"start": 6, "end": 9, "machine": "Mill", "pin": True},
            "pinned, but cannot be done on Mill",
        ),
    ],
)
def test_what_cannot_be_is_refused(facts, cause):
    with pytest.raises(InputError, match=cause):
        permbees.solve(JobShop([[{"Saw": 5}]]), initial=rows_with(**facts), now=4)


@pytest.mark.parametrize(
    ("facts", "task", "fault"),
    [
        ({"start": 6, "end": 11, "pin": True}, ("Saw", 5, 10), "before its pin, at 6"),
        ({"start": 6, "end": 11, "pin": True}, ("Mill", 6, 11), "is pinned to machine Saw"),
        ({"actual_end": 3}, ("Saw", 0, 5), "must stay on machine Saw from 0 to 3"),
    ],
)
def test_the_checker_holds_a_new_plan_to_pins_and_recorded_ends(facts, task, fault):
    shop = JobShop([[{"Saw": 5, "Mill": 5}]])
    replanned = permbees.solve(shop, initial=rows_with(**facts), now=4).problem
    with pytest.raises(permbees.InvalidSolutionError, match=fault):
        replanned.cost([(0, 0, *task)])


def test_evaluate_scores_the_recorded_end_and_not_the_planned_one(cli, write):
    shop = write("shop.csv", f"{HEAD}\nX,turn,Lathe,5\n")
    plan = write("plan.csv", "job,operation,machine,start,end,actual end\nX,turn,Lathe,0,5,8\n")
    assert cli("evaluate", shop, plan, "--json").json["cost"] == 8


def test_what_overran_ends_now_with_a_warning():
    with pytest.warns(InputWarning, match="should have ended by the clock ends now: 0/0"):
        result = permbees.solve(JobShop([[{"Saw": 5}]]), initial=rows_with(actual_start=0), now=8)
    assert result.cost == 8


def test_a_present_before_what_the_plan_has_as_done_gets_a_warning():
    rows = rows_with(start=4, end=9, status="done")
    with pytest.warns(InputWarning, match="is `now` too early"):
        permbees.solve(JobShop([[{"Saw": 5}]]), initial=rows, now=2)


def test_downtime_inside_an_ended_row_extends_it_with_a_warning():
    shop = JobShop([[{"Saw": 5}]], downtime=[Downtime(1, 3)])
    with pytest.warns(InputWarning, match="downtime falls inside"):
        assert permbees.solve(shop, initial=rows_with(), now=6).cost == 7


def test_a_heading_of_progress_that_is_not_known_gets_a_warning(write):
    plan = write("plan.csv", "job,operation,machine,start,end,% done\n0,0,Saw,0,5,50\n")
    with pytest.warns(InputWarning, match="'% done' is not read"):
        permbees.solve(JobShop([[{"Saw": 5}]]), initial=plan, now=1)


@pytest.mark.parametrize("rows", ["red,tan,50", "*,*,50"])
def test_a_deleted_job_leaves_its_machine_set_for_it(cli, folder, rows):
    head, changes = f"{HEAD},family\n", {"changeovers": f"from,to,duration\n{rows}\n"}
    jobs = {"jobs": "job,release\nTan,20\n"}
    whole = folder(
        {"operations": head + "Red,1,Booth,10,red\nTan,1,Booth,10,tan\n"} | changes | jobs
    )
    assert (
        cli(
            "solve",
            whole,
            "--objective",
            "flow-time",
            "--initial",
            _first(whole),
            "-o",
            "0.xlsx",
            "--changes",
            "none",
        ).status
        == 0
    )
    left = folder({"operations": head + "Tan,1,Booth,10,tan\n"})
    for turn in range(3):
        run = cli(
            "solve",
            left,
            "--initial",
            f"{turn}.xlsx",
            "--now",
            10 + 9 * turn,
            "-o",
            f"{turn + 1}.xlsx",
            "--json",
        )
        assert run.json["makespan"] == 70
        assert cli("evaluate", left, f"{turn + 1}.xlsx").status == 0


def _first(folder):
    path = folder.parent / "first.csv"
    path.write_text("job,operation,machine,start,end\nRed,1,Booth,0,10\nTan,1,Booth,60,70\n")
    return path


def test_a_setup_under_way_counts_only_if_its_operation_stays_next():
    rules = {"setup": {0: 10}, "due": {0: 12, 1: 9}, "objective": "tardiness"}
    plan = [(0, 0, "Saw", 10, 12)]
    for weight, ends in ((1, [12, 13]), (9, [21, 9])):
        shop = JobShop([[{"Saw": 2}], [{"Saw": 1}]], weight={1: weight}, **rules)
        assert [task.end for task in permbees.solve(shop, initial=plan, now=8).solution] == ends


def test_a_week_of_five_plans_loses_no_fact(cli):
    """Each morning the planner notes that the running operations began late, and adds an order."""
    assert cli("example", "moulding", "-o", "week.xlsx").status == 0
    options = ["--max-evaluations", 20_000, "--seed", 1, "--json"]
    assert cli("solve", "week.xlsx", *options, "-o", "0.xlsx").status == 0
    facts, minute = {}, datetime.timedelta(minutes=1)
    for turn, (day, hour) in enumerate([(1, 10), (1, 16), (2, 8), (2, 13), (3, 9)]):
        now, book = datetime.datetime(2027, 3, day, hour), openpyxl.load_workbook(f"{turn}.xlsx")
        headings, *rows = book["schedule"].iter_rows()
        for row in (dict(zip((it.value for it in headings), each, strict=True)) for each in rows):
            name = (row["job"].value, row["operation"].value)
            (start, end) = (row[it].value for it in ("start", "end"))
            if start < now - 9 * minute and not row["actual end"].value:
                row["actual start"].value = row["actual start"].value or start + 3 * minute
                row["actual end"].value = end + 5 * minute if end + 5 * minute < now else None
                row["remaining"].value = None if row["actual end"].value else 0.25
                row["remaining"].number_format = "0%"
                facts[name] = row["actual start"].value, row["actual end"].value
        book.save(f"{turn}.xlsx")
        week = openpyxl.load_workbook("week.xlsx")
        week["orders"].append([f"Rush {turn}", "Lid", 900, now + 600 * minute, 3])
        week.save("week.xlsx")
        run = cli(
            "solve",
            "week.xlsx",
            "--initial",
            f"{turn}.xlsx",
            "--now",
            now,
            *options,
            "-o",
            f"{turn + 1}.xlsx",
        )
        assert [job["job"] for job in run.json["changes"]["new_jobs"]] == [f"Rush {turn}"]
        tasks = {(row["job"], row["operation"]): row for row in run.json["schedule"]}
        for name, (start, end) in facts.items():
            assert tasks[name]["start"] == start.isoformat()
            assert (
                tasks[name]["end"] == end.isoformat()
                if end
                else tasks[name]["end"] > now.isoformat()
            )
        assert cli("evaluate", "week.xlsx", f"{turn + 1}.xlsx").status == 0
    assert len(facts) > 25


def test_a_restart_of_no_keeps_the_setup_that_is_under_way():
    shop = JobShop([[{"Saw": 2}]], setup={0: 10})
    assert permbees.solve(shop, initial=rows_with(start=10, end=12, restart="no"), now=8).cost == 12


def test_new_jobs_get_the_whole_search_when_all_old_work_has_started():
    shop = JobShop([[{"Saw": 5}], *([{"Saw": at}] for at in (3, 1, 2))], objective="flow-time")
    result = permbees.solve(shop, initial=rows_with(), now=1, max_evaluations=200_000)
    assert result.stop_reason == "max_evaluations"
