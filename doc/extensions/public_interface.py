"""
The reference, written from ``sage_rankfact.__all__`` and the docstrings.

Sphinx's autodoc would show private base classes and Sage's own methods. Here a method is described
under a *label*: the name of a public class, or else a name for a variable, as in
``submodule.inclusion()``. It does not matter which private base class or file defines it.
"""

import builtins
import inspect
import re
from functools import cache, cached_property
from pathlib import Path

from docutils import nodes
from docutils.statemachine import StringList
from sphinx.errors import ExtensionError
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective
from sphinx.util.nodes import make_refnode
from tasks import MATRIX_TASKS, MODULE_TASKS

import sage_rankfact
from sage_rankfact._storage import _classes as saved_classes

logger = logging.getLogger(__name__)

PACKAGE = "sage_rankfact"
PUBLIC = {name: getattr(sage_rankfact, name) for name in sorted(sage_rankfact.__all__)}
SOURCES = [*Path(sage_rankfact.__file__).parent.rglob("*.py"), *Path(__file__).parent.glob("*.py")]

#: The objects whose classes are private: their labels, by the kinds under which they are saved.
RETURNED = {
    "G-algebra": "algebra",
    "operator": "operator",
    "coefficient": "coefficient",
    "coefficient field": "coefficient_field",
    "localized ring element": "fraction",
    "ideal": "ideal",
    "submodule": "submodule",
    "quotient module": "quotient",
    "direct sum": "direct_sum",
    "demodulation plot": "picture",
    "parametrization plot": "plot",
}
LABELS = {saved_classes[kind]: label for kind, label in RETURNED.items()}
LABELS.update({cls: name for name, cls in PUBLIC.items() if inspect.isclass(cls)})
CLASSES = {label: cls for cls, label in LABELS.items()}

#: The classes whose methods are grouped by task.
TASKS = {name: MATRIX_TASKS for name, cls in CLASSES.items() if hasattr(cls, "plain_matrix")}
TASKS["PresentedModule"] = MODULE_TASKS

#: Where a name in a guide leads, if several classes have such a method.
PREFERRED = ("PolynomialMatrix", "OperatorMatrix", "RankFactorizations", "PresentedModule")


def is_named_tuple(value):
    return inspect.isclass(value) and issubclass(value, tuple)


def own_members(cls):
    """Return the public methods and properties in the body of ``cls`` that say something new."""
    kinds = (staticmethod, classmethod, property, cached_property)
    return {
        name: value
        for name, value in vars(cls).items()
        if (name[0] != "_" or (name == "__contains__" and value.__doc__))
        and (inspect.isroutine(value) or isinstance(value, kinds))
        and name not in getattr(cls, "_fields", ())
        and not any(
            name in vars(base) and value.__doc__ in (None, vars(base)[name].__doc__)
            for base in our_classes(cls)[1:]
        )
    }


def our_classes(cls):
    return [base for base in cls.__mro__ if base.__module__.startswith(PACKAGE)]


def labels_above(cls):
    """Return the labels of ``cls`` and of the described classes that it inherits from."""
    return [LABELS[base] for base in cls.__mro__ if base in LABELS]


@cache
def members(label):
    """Return the members to describe under ``label``, each by the tuple of its names."""
    cls, found, names = CLASSES[label], {}, {}
    inherited = {base for above in labels_above(cls)[1:] for base in CLASSES[above].__mro__}
    for base in reversed(our_classes(cls)):
        if base not in inherited:
            found.update(own_members(base))
    for name, value in found.items():
        names.setdefault(value, []).append(name)
    return {tuple(spellings): value for value, spellings in names.items()}


def by_task(label):
    """Return the tasks for which the class has methods, each with the names of these."""
    spellings = {names[0]: names for names in members(label)}
    groups = [
        (task, [spellings[name] for name in task.methods.split() if name in spellings])
        for task in TASKS[label]
    ]
    return [(task, group) for task, group in groups if group]


def docstring(value):
    text = inspect.cleandoc(getattr(value, "__func__", value).__doc__ or "")
    return [*re.split(r"^TESTS::?$", text, flags=re.MULTILINE)[0].splitlines(), ""]


def signature(function, skip=0):
    """Return the parameters of ``function`` after the first ``skip``, without their types."""
    parameters = list(inspect.signature(function).parameters.values())[skip:]
    return str(inspect.Signature([p.replace(annotation=p.empty) for p in parameters]))


def entry(kind, heading, body, module=PACKAGE):
    return [f".. py:{kind}:: {heading}", f"   :module: {module}", "", *(f"   {s}" for s in body)]


def listed(title, items):
    return [f"{title} {', '.join(items)}.", ""] if items else []


def has_entry(names, value):
    """Return whether a member has an entry of its own. A private function of many names has not."""
    return len(names) == 1 or getattr(value, "__name__", names[0])[0] != "_"


def described_members(label, chosen, prefix="", module=PACKAGE):
    """Describe the ``chosen`` members, each once whatever its number of names."""
    lines = []
    for names in chosen:
        value, (name, *aliases) = members(label)[names], names
        body = docstring(value) + listed("Other names:", [f"``{alias}``" for alias in aliases])
        if isinstance(value, (property, cached_property)):
            lines += entry("attribute", prefix + name, body, module)
        elif has_entry(names, value):
            function = getattr(value, "__func__", value)
            parameters = signature(function, skip=not isinstance(value, staticmethod))
            lines += entry("method", prefix + name + parameters, body, module)
        else:
            lines += [", ".join(f"``{alias}``" for alias in names)]
            lines += [f"   {line}" for line in docstring(value)]
    return lines


def links(label, chosen):
    """Return links to the entries of the ``chosen`` members."""
    shown = [names[0] for names in chosen if has_entry(names, members(label)[names])]
    return [f":obj:`{name} <{PACKAGE}.{label}.{name}>`" for name in shown if name[0] != "_"]


def described_class(name, cls):
    body, heading = docstring(cls), name
    if any("__classcall__" in vars(base) for base in our_classes(cls)):
        heading += signature(cls.__classcall__, skip=1)
    if is_named_tuple(cls):
        heading += f"({', '.join(cls._fields)})"
    if name not in TASKS:
        own = links(name, sorted(members(name)))
        body += listed("**Methods:**", own if len(own) > 3 else [])
        body += listed("It has the methods of", [link_to(a) for a in parents_with_methods(cls)])
        body += described_members(name, members(name))
    return entry("exception" if issubclass(cls, Exception) else "class", heading, body)


def parents_with_methods(cls):
    return [label for label in labels_above(cls)[1:] if members(label)]


def link_to(label):
    return f":class:`{label}`" if label in PUBLIC else f":ref:`any {label} <methods-of-{label}>`"


def described(name, value, module=PACKAGE):
    if inspect.isclass(value):
        return described_class(name, value)
    if inspect.ismodule(value):
        members = (described(n, getattr(value, n), value.__name__) for n in value.__all__)
        return [f".. py:module:: {value.__name__}", "", *docstring(value), *sum(members, [])]
    if inspect.isfunction(value):
        return entry("function", name + signature(value), docstring(value), module)
    text = [f"``{value!r}``", ""] if isinstance(value, str) else docstring(value)
    return entry("data", name, text, module)


class Generated(SphinxDirective):
    def parsed(self, lines):
        for file in SOURCES:
            self.env.note_dependency(str(file))
        container = nodes.container()
        source = f"<docstrings for {self.env.docname}>"
        self.state.nested_parse(StringList(lines, source), 0, container)
        return container.children


class PublicNames(Generated):
    """``.. public-names:: a b c`` describes these names of ``__all__``, in this order."""

    required_arguments = 1
    final_argument_whitespace = True

    def run(self):
        names = self.arguments[0].split()
        if unknown := [name for name in names if name not in PUBLIC]:
            raise self.error(f"the package does not export {', '.join(unknown)}")
        return self.parsed([line for name in names for line in described(name, PUBLIC[name])])


class NamedTuples(Generated):
    """``.. named-tuples::`` describes every named tuple of ``__all__``."""

    def run(self):
        names = [name for name, value in PUBLIC.items() if is_named_tuple(value)]
        return self.parsed([line for name in names for line in described(name, PUBLIC[name])])


class MethodsOf(Generated):
    """``.. methods-of:: label`` describes an object whose class is private."""

    required_arguments = 1

    def run(self):
        label = self.arguments[0]
        methods = described_members(label, members(label), f"{label}.", module="")
        return self.parsed(docstring(CLASSES[label]) + methods)


class ByTask(Generated):
    """``.. by-task:: Class`` gives a table of the tasks, the class, and a section for each task."""

    required_arguments = 1

    def run(self):
        label = self.arguments[0]
        table = [".. list-table::", "   :class: tasks", "   :header-rows: 1", ""]
        table += ["   * - Task", "     - Methods"]
        sections = []
        for task, group in by_task(label):
            table += [f"   * - `{task.title} <#{nodes.make_id(task.title)}>`__"]
            table += [f"     - {', '.join(links(label, group))}"]
            note = [*inspect.cleandoc(task.note).splitlines(), ""]
            sections += [(task.title, note + described_members(label, group, f"{label}."))]
        sections.insert(0, ("Construction", described(label, PUBLIC[label])))
        return [*self.parsed(table), *(self.section(*section) for section in sections)]

    def section(self, title, lines):
        section = nodes.section(ids=[nodes.make_id(title)])
        section += [nodes.title(text=title), *self.parsed(lines)]
        return section


def entries_named(env, name):
    """Return the entries of the reference that have this last name, by their labels."""
    return {
        full.rpartition(".")[0].rpartition(".")[2]: found
        for full, found in env.get_domain("py").objects.items()
        if full.rpartition(".")[2] == name
    }


def resolve(app, env, node, text):
    """Follow a reference in a docstring to the one place where its target is described."""
    owner, _, name = node["reftarget"].rpartition(".")
    if owner.split(".")[0] == "sage" or hasattr(builtins, name):
        return text
    owner, entries = owner.rpartition(".")[2] or node.get("py:class"), entries_named(env, name)
    above = labels_above(CLASSES[owner]) if owner in CLASSES else []
    for label in (*above, PACKAGE, *PREFERRED, *entries):
        if found := entries.get(label):
            return make_refnode(app.builder, node["refdoc"], found.docname, found.node_id, text)
    return None


def has_one_meaning(name):
    found = (value for label in CLASSES for n, value in members(label).items() if name in n)
    return len(set(found)) <= 1


def link_names(app, doctree, page):
    """In the guides, link code such as ``A.lift_left(B)`` to the reference."""
    for code in [] if page.startswith("reference/") else list(doctree.findall(nodes.literal)):
        match = re.fullmatch(r"(\w+\.)?(\w+)(\(.*\))?", code.astext())
        if not match or isinstance(code.parent, (nodes.reference, nodes.title)):
            continue
        receiver, name, call = match.groups()
        entries = entries_named(app.env, name)
        if name in PUBLIC:  # some named tuples are spelled like Maple's commands
            labels = [] if is_named_tuple(PUBLIC[name]) else [PACKAGE]
        elif "_" in name:
            labels = [*PREFERRED, *entries]
        else:  # a short name may be Sage's, or have several meanings
            is_ours = (
                call and has_one_meaning(name) and (receiver or name not in ("matrix", "save"))
            )
            labels = [*PREFERRED, *entries] if is_ours else []
        if found := next(filter(None, map(entries.get, labels)), None):
            link = make_refnode(app.builder, page, found.docname, found.node_id, code.deepcopy())
            code.replace_self(link)


def check_tasks(app):
    """Stop the build if a method is in no task or in two, or if a task lists one that is gone."""
    faults = []
    for label, tasks in TASKS.items():
        grouped = [name for task in tasks for name in task.methods.split()]
        for name, *_ in members(label):
            if name not in grouped:
                faults += [f"{label}.{name} is in no group: add its name to a task"]
            elif grouped.count(name) > 1:
                faults += [f"{name} is listed more than once"]
        peers = [peer for peer in TASKS if TASKS[peer] is tasks]
        known = {names[0] for peer in peers for names in members(peer)}
        faults += [f"{name} is in a group, but is no method" for name in set(grouped) - known]
    if faults:
        raise ExtensionError("\n  ".join(["mend doc/extensions/tasks.py:", *sorted(set(faults))]))


def check_complete(app, env):
    """Warn of a public name, or an object with a private class, that no page describes."""
    objects = env.get_domain("py").objects
    for name in PUBLIC:
        if f"{PACKAGE}.{name}" not in objects:
            logger.warning(f"the reference lacks {name}: add it to a page in doc/reference")
    for label in CLASSES:
        prefix = f"{PACKAGE}.{label}" if label in PUBLIC else label
        for names, value in members(label).items():
            if has_entry(names, value) and f"{prefix}.{names[0]}" not in objects:
                logger.warning(f"the reference lacks {label}.{names[0]}")


def setup(app):
    app.add_directive("public-names", PublicNames)
    app.add_directive("named-tuples", NamedTuples)
    app.add_directive("methods-of", MethodsOf)
    app.add_directive("by-task", ByTask)
    app.connect("builder-inited", check_tasks)
    app.connect("missing-reference", resolve)
    app.connect("doctree-resolved", link_names)
    app.connect("env-check-consistency", check_complete)
