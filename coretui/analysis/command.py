"""Spells the command line that asks a question, so that a person can repeat it in a shell."""

import shlex
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from coretui.analysis.settings import Settings
from coretui.graph.names import guard_formula
from coretui.graph.simple import Graph
from coretui.readers.options import ReadOptions
from coretui.readers.source.own_tables import quoted, quoting_pattern
from coretui.runtime.mentions import flag_of
from coretui.runtime.options import spell_options

if TYPE_CHECKING:
    from coretui.whatif.edits import Edit

ALL_SETTINGS = ("trials", "candidates", "seed")
MOST_SPELLED = 100
"""With more edits or marks than this, their flags would be too many to read or to paste."""
_STANDARD_INPUT = "-"
_END_OF_FLAGS = "--"
# Between $' and ', a shell acts on these, though they are printable.
_SPECIAL_IN_ESCAPES = "\\'!"

_Rows = list[list[str]]


class Command(NamedTuple):
    """A command without its graph and settings, which belong to whoever asked the question."""

    name: str
    arguments: Sequence[str] = ()
    """The flags, each followed by its values."""
    settings: Sequence[str] = ALL_SETTINGS
    """The fields of `Settings` that the command has flags for."""
    operands: Sequence[str] = ()
    """The names of nodes or of files that follow the graph's, without a flag."""
    remark: str = ""
    """A sentence on anything that the command cannot repeat."""
    edit_list: Sequence["Edit"] = ()
    """Edits that are in no file, for the command's `--edits`. The shell pipes them in."""
    mark_list: Sequence[int] | None = None
    """Nodes that are in no file, for the command's `--marks`. The shell pipes them in too."""
    seed_list: Mapping[str, Sequence[str]] | None = None
    """The names in each set of seeds that is in no file, for the command's `--seeds`."""


def spell_edits(edits: Sequence["Edit"], graph: Graph) -> list[str]:
    """Return the flags that make these edits, such as `--remove Ann Bob`."""
    words = []
    for edit in edits:
        words.append(flag_of(edit.action))
        words += [graph.names[node] for node in edit.nodes]
    return words


def can_be_flags(edits: Sequence["Edit"], graph: Graph) -> bool:
    """Say whether edits can be typed as flags: they are few, and no name could pass for a flag."""
    if len(edits) > MOST_SPELLED:
        return False
    return not any(graph.names[node].startswith("--") for edit in edits for node in edit.nodes)


def spell_command(
    command: Command, path: str, options: ReadOptions, graph: Graph, settings: Settings
) -> str:
    """Return a line for a shell that runs the command on the graph read from `path`."""
    taken = Settings(**{name: getattr(settings, name) for name in command.settings})
    flags = _join([*spell_options(options), *command.arguments, *spell_options(taken)])
    piped = ""
    for flag, rows in _unfiled_lists(command, graph).items():
        if piped or path == _STANDARD_INPUT:  # Standard input can carry only one thing.
            flags += f" {flag} <({_spell_printing(rows)})"
        else:
            piped = f"{_spell_printing(rows)} |"
            flags += f" {flag} {_STANDARD_INPUT}"
    operands = [path, *command.operands]
    if any(map(_looks_like_flag, operands)):
        rest = [flags.strip(), _END_OF_FLAGS, _join(operands)]
    else:
        rest = [_join(operands), flags.strip()]
    parts = [piped, "coretui", command.name, *rest]
    return " ".join(part for part in parts if part)


def shell_word(word: str) -> str:
    """Quote a word for bash and zsh, in printable characters only.

    A control character is spelled by its bytes, as in $'\\x1b', which holds in any locale.
    """
    if not word.isprintable():
        return "$'" + "".join(map(_escaped, word)) + "'"
    quoted_word = shlex.quote(word)
    if quoted_word.startswith("="):  # zsh would put the path of a program in its place.
        return f"'{word}'"
    return quoted_word


def _escaped(character: str) -> str:
    if character.isprintable() and character not in _SPECIAL_IN_ESCAPES:
        return character
    try:
        # A file's name may hold bytes that are no UTF-8, which Python keeps as surrogates.
        encoded = character.encode(errors="surrogateescape")
    except UnicodeEncodeError:
        encoded = character.encode(errors="surrogatepass")
    return "".join(f"\\x{byte:02x}" for byte in encoded)


def _join(words: Iterable[str]) -> str:
    return " ".join(map(shell_word, words))


def _looks_like_flag(word: str) -> bool:
    return word.startswith("-") and word != _STANDARD_INPUT


def _unfiled_lists(command: Command, graph: Graph) -> dict[str, _Rows]:
    """Return the tables that the shell has to print for a command, by the flag that reads each."""
    tables = {}
    if command.edit_list:
        tables["--edits"] = _edit_rows(command.edit_list, graph)
    if command.mark_list is not None:
        tables["--marks"] = _mark_rows(command.mark_list, graph)
    if command.seed_list is not None:
        tables["--seeds"] = _seed_rows(command.seed_list)
    return tables


def _edit_rows(edits: Sequence["Edit"], graph: Graph) -> _Rows:
    """Return some edits as the table that `--edits` reads."""
    rows = [["action", "source", "target"]]
    for edit in edits:
        names = [guard_formula(graph.names[node]) for node in edit.nodes]
        if len(names) == 1:
            names.append("")
        rows.append([edit.action, *names])
    return rows


def _mark_rows(nodes: Sequence[int], graph: Graph) -> _Rows:
    """Return some nodes as the table that `--marks` reads."""
    rows = [["node"]]
    for node in nodes:
        row = [guard_formula(graph.names[node])]
        if row[0].startswith("#"):
            row.append("")  # Alone on its line, the name could pass for a comment.
        rows.append(row)
    return rows


def _seed_rows(sets: Mapping[str, Sequence[str]]) -> _Rows:
    """Return some sets of seeds as the table that `--seeds` reads."""
    rows = [["method", "node"]]
    for set_name, names in sets.items():
        rows += [[set_name, guard_formula(name)] for name in names]
    return rows


def _spell_printing(rows: _Rows) -> str:
    """Return a shell command that prints a table as CSV.

    Shells have `printf` built in, so the system's limit on a program's arguments does not apply.
    """
    needs_quotes = quoting_pattern(",").search
    lines = []
    for row in rows:
        cells = [quoted(cell) if needs_quotes(cell) else cell for cell in row]
        lines += ",".join(cells).split("\n")
    return _join(["printf", r"%s\n", *lines])
