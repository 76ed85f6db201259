"""Exporting a figure of many panels."""

import io

import matplotlib.figure
import numpy as np

import sigman
from sigman.formats import figure_image
from tests.benchmarks.measuring import report_both


def measure(_):
    courses = np.random.default_rng(0).normal(size=(45, 60)).cumsum(axis=1)
    lines = [sigman.Series("line", range(60), course, label="grip") for course in courses]
    words = {"title": "Course", "x_label": "Time (s)", "y_label": "HR (1/min)"}
    figure = sigman.Figure([sigman.Panel([line], **words) for line in lines], columns=3)

    def left_to_matplotlib():
        with figure_image.styled():
            canvas = matplotlib.figure.Figure((15.6, 51), layout="constrained")
            figure_image.draw(figure, canvas)
            canvas.savefig(io.BytesIO(), format="png", dpi=192)

    title = "A figure of 45 panels as PNG, against leaving its layout to `savefig`"
    report_both(title, lambda: figure_image.as_png(figure), left_to_matplotlib, 1, "")
