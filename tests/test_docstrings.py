"""Every public name has a numpydoc docstring that fits its signature, and an example that runs."""

import ast
import dataclasses
import doctest
import inspect
import re
from functools import cached_property
from pathlib import Path

import actiweek
import pytest
from numpydoc.docscrape import NumpyDocString
from numpydoc.validate import get_doc_object, validate

REFERENCE = Path(__file__).parents[1] / "docs" / "reference" / "api"
NOT_ASKED_FOR = {
    "GL01",  # The summary starts on the line of the quotes, as in scikit-learn.
    "ES01",  # A second paragraph and "See Also" are optional.
    "SA01",
    "EX01",  # `faults` knows who needs an example.
    "PR01",  # `parameter_faults` compares the parameters, with their defaults.
    "PR02",
    "PR03",
}
NO_DEFAULT = inspect.Parameter.empty


def modules(module=actiweek):
    yield module
    for name in module.__all__:
        if inspect.ismodule(value := getattr(module, name)):
            yield from modules(value)


def public_names():
    """Each public value that is no module, by its full name."""
    found = {f"{m.__name__}.{name}": getattr(m, name) for m in modules() for name in m.__all__}
    return {name: value for name, value in found.items() if not inspect.ismodule(value)}


def own_members(kind):
    """The methods and properties that actiweek wrote; scikit-learn adds set_..._request to estimators."""
    bases = [base for base in reversed(kind.__mro__) if base.__module__.startswith("actiweek")]
    names = {name for base in bases for name in vars(base) if not re.match(r"_|set_\w+_request", name)}
    members = {name: inspect.unwrap(getattr(kind, name)) for name in sorted(names)}
    return {n: m for n, m in members.items() if callable(m) or isinstance(m, property | cached_property)}


def documented():
    """Each function, class, method and property once, under its first name, with its class if it has one."""
    found = {}
    for name, value in public_names().items():
        if callable(value):
            found.setdefault(value, (name, value, None))
        for member_name, member in own_members(value).items() if inspect.isclass(value) else ():
            found.setdefault(member, (f"{name}.{member_name}", member, value))
    return list(found.values())


def real_defaults(value):
    if inspect.isclass(value) and not inspect.isfunction(value.__init__):
        return {}
    stars = {inspect.Parameter.VAR_POSITIONAL: "*", inspect.Parameter.VAR_KEYWORD: "**"}
    defaults = {
        stars.get(one.kind, "") + name: one.default
        for name, one in inspect.signature(value).parameters.items()
        if name != "self" and not name.startswith("_")
    }
    fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
    return defaults | {
        field.name: field.default_factory() for field in fields if callable(field.default_factory)
    }


def parameter_faults(value, sections):
    real = real_defaults(value)
    # A result, which users are given and do not make, lists its fields as attributes.
    is_result = dataclasses.is_dataclass(value) and not sections["Parameters"]
    entries = sections["Attributes" if is_result else "Parameters"]
    stated = {name: entry.type for entry in entries for name in entry.name.split(", ")}
    if sorted(stated) != sorted(real) or not (is_result or list(stated) == list(real)):
        yield f"it lists {list(stated)}, and the signature has {list(real)}"
    elif not is_result:
        for name, kind in stated.items():
            written = kind.partition("default=")[2]
            if (ast.literal_eval(written) if written else NO_DEFAULT) != real[name]:
                yield f"{name} is stated as {kind!r}, and its default is {real[name]!r}"


def faults(value, owner=None):
    if not (text := inspect.getdoc(value)):
        return ["there is no docstring"]
    if not callable(value):
        return [] if text.splitlines()[0].endswith(".") else ["the summary is no sentence on one line"]
    sections, checked = NumpyDocString(text), get_doc_object(value)
    errors = [f"{code}: {words}" for code, words in validate(checked)["errors"] if code not in NOT_ASKED_FOR]
    errors += parameter_faults(value, sections)
    # As in scikit-learn, an estimator's example stands for its methods.
    if not hasattr(owner, "fit") and not any(line.startswith(">>>") for line in sections["Examples"]):
        errors.append("there is no example")
    if re.search(r"^(>>>|\.\.\.) .*(\._[a-z]|doctest:)", text, re.M):
        errors.append("the example uses a private name, or is not checked in full")
    return errors


def failed_examples(value):
    """Run the examples as if pasted into a new session, and give the report of those that fail."""
    report = []
    test = doctest.DocTestParser().get_doctest(inspect.getdoc(value), {}, repr(value), None, None)
    doctest.DocTestRunner(verbose=False).run(test, out=report.append)
    return "".join(report)


DOCUMENTED = documented()


def test_the_docstrings_are_complete_and_true_to_the_signatures():
    assert {name: found for name, value, owner in DOCUMENTED if (found := faults(value, owner))} == {}


@pytest.mark.parametrize(
    "value", [pytest.param(v, id=name) for name, v, _ in DOCUMENTED if ">>>" in (inspect.getdoc(v) or "")]
)
def test_the_example_runs(value, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert not (report := failed_examples(value)), report
    # Pasted into a study's folder, it must not overwrite the study's own files.
    assert [path.name for path in tmp_path.iterdir() if not path.name.startswith("example")] == []


def test_no_pinned_name_escapes_the_checks():
    lines = Path(__file__).with_name("public_names.txt").read_text(encoding="utf-8").splitlines()
    called = {line.partition("(")[0] for line in lines if line.startswith("actiweek.") and "(" in line}
    names, checked = public_names(), [value for _, value, _ in DOCUMENTED]
    for name in called:
        owner, _, member = name.rpartition(".")
        assert inspect.unwrap(names[name] if name in names else getattr(names[owner], member)) in checked, (
            name
        )


@pytest.mark.parametrize(
    "package", [m for m in modules() if hasattr(m, "__path__")], ids=lambda m: m.__name__
)
def test_a_packages_help_says_what_is_there(package):
    named = {word.rpartition(".")[2] for word in re.findall(r"`([\w.]+)`", package.__doc__)}
    results = {"BlandAltman", "Icc", "MannWhitney", "MetEquation", "PercentageError", "Scores"}
    assert set(package.__all__) - named - results - {"__version__"} == set()


SOUND = """Double a length.

    Parameters
    ----------
    length_s : int, default=2
        The length in seconds.

    Returns
    -------
    int
        Twice that.

    Examples
    --------
    >>> 2 * 2
    4
    """


@pytest.mark.parametrize(
    ("sound", "spoilt", "complaint"),
    [
        ("default=2", "default=3", "its default is 2"),
        (", default=2", "", "its default is 2"),
        ("length_s :", "length :", "the signature has"),
        ("        The length in seconds.\n", "", "PR07"),
        ("    Returns\n    -------\n    int\n        Twice that.\n\n", "", "RT01"),
        (">>> 2 * 2", "Two twos:", "no example"),
        (">>> 2 * 2", ">>> 2 * 3", "Expected"),
        (">>> 2 * 2", ">>> actiweek and 4", "NameError"),
        (">>> 2 * 2", ">>> 2 * 3  # doctest: +SKIP", "not checked"),
    ],
)
def test_the_checks_notice_a_spoilt_docstring(sound, spoilt, complaint):
    def double(length_s=2):
        return 2 * length_s

    double.__doc__ = SOUND
    assert not faults(double) and not failed_examples(double)
    double.__doc__ = SOUND.replace(sound, spoilt)
    assert complaint in " ".join([*faults(double), failed_examples(double)])


def test_the_reference_lists_every_public_name_once():
    page = (REFERENCE / "index.md").read_text(encoding="utf-8")
    names = public_names() | {module.__name__: module for module in modules()}
    listed = [names[f"actiweek.{name}"] for name in re.findall(r"^(?:   |\.\. data:: )([\w.]+)$", page, re.M)]
    times = {name: sum(one is value for one in listed) for name, value in public_names().items()}
    assert [name for name, count in times.items() if count != 1] == ["actiweek.__version__"]
