"""A whole family outside the package: customers in one queue, with the least total wait."""

import hashlib

import numpy as np

from permbees import InvalidSolutionError
from permbees.encodings.permutation import PermutationEncoding
from permbees.family_interface import Family, SavedSolution
from permbees.plots.picture import Picture
from permbees.reading.formats import Evidence, Format
from permbees.reading.number_text import NumberText
from permbees.reading.sources.json_text import saved_numbers


class Queue:
    cost_name, runs_user_code, best_known = "wait", False, None

    def __init__(self, name, minutes):
        self.name, self.minutes = name, minutes

    def cost(self, solution):
        return float(self.minutes[self.search_form(solution)].cumsum().sum())

    def search_form(self, solution):
        if sorted(solution) != list(range(len(self.minutes))):
            raise InvalidSolutionError("each customer must be served once")
        return np.array(solution, np.int32)

    def standard_form(self, solution):
        return solution.tolist()

    def solution_fields(self, solution):
        return {"served": solution}

    def preview(self, solution):
        return [("first", str(solution[0]))]

    def summary(self):
        return f"{len(self.minutes)} customers"

    def fingerprint(self):
        return hashlib.sha256(self.minutes.tobytes()).hexdigest()


class QueueEncoding(PermutationEncoding):
    def __init__(self, search, minutes):
        super().__init__(search, len(minutes))
        self._minutes = minutes

    def score(self, solutions):
        return self._minutes[solutions].cumsum(axis=1).sum(axis=1)


def is_queue(file):
    return file.document.text.startswith("QUEUE")


def read_queue(file):
    text = file.document.text.removeprefix("QUEUE")
    return Queue(file.document.stem, NumberText(file.document, 1, text).numbers())


class Queues(Family):
    problem_type = Queue
    formats = (Format("queue", Evidence.KEYWORD, is_queue, read_queue),)

    def encoding(self, problem, search):
        return QueueEncoding(search, problem.minutes)

    def writers(self, problem):
        return {".txt": lambda _, solution: " ".join(map(str, solution))}

    def load_solution(self, problem, document):
        return SavedSolution(saved_numbers(document, "served"))

    def picture(self, problem, solution):
        minutes = problem.minutes[problem.search_form(solution)]
        return Picture(lambda axes: axes.bar(range(len(minutes)), minutes))
