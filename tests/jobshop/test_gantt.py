import permbees


def test_each_task_is_a_bar_on_its_machine_in_its_jobs_colour(tmp_path):
    result = permbees.solve("workshop", seed=1, max_evaluations=500)
    axes = result.plot(tmp_path / "gantt.png").axes[0]
    bars, critical = axes.collections
    rows = [label.get_text() for label in axes.get_yticklabels()]
    colours = set()
    for task, bar, colour in zip(result.solution, bars.get_paths(), bars.get_fc(), strict=True):
        box = bar.get_extents()
        assert box.x0 == task.start
        assert box.x1 == task.end
        assert rows[round((box.y0 + box.y1) / 2)] == task.machine
        colours.add((task.job, tuple(colour)))
    assert len(colours) == len({colour for _, colour in colours}) == 8
    assert len(critical.get_paths()) == len(result.solution.critical_path())


def test_a_wide_bar_names_its_job_above_its_operation():
    shop = permbees.JobShop({"Desk": {"cut": {"saw": 5}}})
    texts = permbees.solve(shop).plot().axes[0].texts
    assert [text.get_text() for text in texts] == ["Desk\ncut"]
