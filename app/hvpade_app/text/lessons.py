"""The notebooks that ship with hvpade, and links to them."""

from dataclasses import dataclass
from html import escape
from pathlib import Path

DASHBOARD_NOTEBOOK = "dashboard.ipynb"


@dataclass(frozen=True)
class Lesson:
    """A notebook. Its file name is also a link to it from any other, in Voila and JupyterLab."""

    file: str
    title: str
    question: str


LESSONS = (
    Lesson(
        "1-why-extrapolate.ipynb",
        "Why MUonE must extrapolate",
        "How do you find an area when you can measure only part of the curve?",
    ),
    Lesson(
        "2-taylor-and-pade.ipynb",
        "Taylor against Padé",
        "Can a few Taylor coefficients tell you about places where the series diverges?",
    ),
    Lesson(
        "3-poles-zeros-and-cuts.ipynb",
        "Poles, zeros and cuts",
        "How can a ratio of polynomials imitate a function with a branch cut?",
    ),
    Lesson(
        "4-noise-and-constraints.ipynb",
        "Noise, defects and constraints",
        "What does a fit do with parameters that the data cannot fix?",
    ),
    Lesson(
        "5-trusting-an-error-bar.ipynb",
        "The paper, and how far to trust an error bar",
        "Does a 68% interval hold the truth 68% of the time?",
    ),
    Lesson(
        "6-your-own-experiment.ipynb",
        "Your own data, your own experiment",
        "What would it take to measure the answer to half a percent?",
    ),
    Lesson(
        "7-what-an-assumption-buys.ipynb",
        "What an assumption buys",
        "Can MUonE tell the two white papers apart?",
    ),
)


def notebook_folder() -> Path:
    """Where the shipped notebooks are: inside an installed package, or atop a checkout."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "notebooks"
    return installed if installed.is_dir() else package.parents[1] / "notebooks"


def _can_link_to(lesson: Lesson) -> bool:
    """A kernel works in its notebook's folder, which is also where a relative link leads."""
    return Path(lesson.file).is_file()


def first_lesson_html() -> str:
    """A link for a newcomer, or nothing where it would be dead."""
    link = f'<a href="{LESSONS[0].file}">New to this? Start with lesson 1</a>'
    return link if _can_link_to(LESSONS[0]) else ""


def lesson_list_html() -> str:
    """The lessons as a numbered list of links, or how to get them where links would be dead."""
    if not any(map(_can_link_to, LESSONS)):
        return "<p>Run <code>hvpade</code> or <code>hvpade lab</code> to open the lessons.</p>"
    items = (
        f'<li><a href="{lesson.file}">{escape(lesson.title)}</a>. {escape(lesson.question)}</li>'
        for lesson in LESSONS
    )
    return f'<ol class="hvpade-lessons">{"".join(items)}</ol>'
