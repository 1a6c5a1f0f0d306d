"""Knows the words of headers in languages other than English, and those of rows of units.

These words help to tell a header from an edge, and to confirm a choice of ends. Making that choice
is left to `vocabulary` and `evidence`.
"""

import re
import unicodedata

_LONGEST_TITLE = 100
_SEPARATORS = re.compile(r"[\s_.:/()\d-]+")
_CAMEL_CASE_JOINT = re.compile(r"(?<=[a-z])(?=[A-Z])")
_STROKED_LETTERS = str.maketrans("łøđı", "lodi")
"""Unicode does not take these apart into a letter and an accent."""


def _plain(text: str) -> str:
    """Return a text in lower case and without accents, since people often leave those out."""
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_STROKED_LETTERS))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


# The words for a source and for its target. The languages are in no particular order.
_END_PAIRS = """
    desde/hasta desde/hacia de/a de/para de/vers de/à fuente/destino fuente/objetivo origen/destino
    emisor/receptor remitente/destinatario fonte/alvo fonte/destino origem/destino
    remetente/destinatário da/a sorgente/destinazione partenza/arrivo mittente/destinatario
    départ/arrivée émetteur/récepteur expéditeur/destinataire source/cible quelle/ziel von/nach
    von/zu von/an von/bis start/ziel sender/empfänger absender/empfänger van/naar van/tot bron/doel
    afzender/ontvanger från/till fra/til källa/mål kilde/mål lähde/kohde mistä/mihin od/do z/do
    źródło/cel skąd/dokąd nadawca/odbiorca zdroj/cíl odkud/kam izvor/cilj forrás/cél honnan/hová
    sursă/destinație sursă/țintă kaynak/hedef nereden/nereye gönderen/alıcı dari/ke asal/tujuan
    sumber/tujuan nguồn/đích từ/đến από/προς πηγή/στόχος от/до от/кому из/в откуда/куда
    источник/цель отправитель/получатель від/до звідки/куди джерело/ціль من/إلى المصدر/الهدف
    مبدا/مقصد מקור/יעד स्रोत/लक्ष्य ต้นทาง/ปลายทาง 起点/终点 起點/終點 源/目标 来源/目标 來源/目標
    源节点/目标节点 从/到 始点/終点 出発/到着 送信元/送信先 送信者/受信者 ソース/ターゲット
    출발/도착 출발지/도착지 소스/타겟 발신자/수신자
"""
_NODE_WORDS = """
    nodo nó nœud noeud sommet vértice knoten knoop nod solmu węzeł uzel düğüm узел вершина 节点
    節點 ノード 노드 persona pessoa personne persoon osoba henkilö kişi человек nombre nome nom naam
    namn navn nimi imię nazwa имя 姓名 名前 이름 usuario usuário utilisateur utente benutzer nutzer
    gebruiker użytkownik kullanıcı пользователь 用户 ユーザー autor auteur autore автор 作者 amigo
    ami amico freund vriend друг 朋友 empleado employé mitarbeiter jefe chef vorgesetzter cliente
    client kunde klant producto produto produit prodotto produkt empresa entreprise azienda
    ciudad cidade ville città stadt personaje personnage acteur película
"""
_FILLER_WORDS = frozenset(("id", "de", "del", "di", "a", "b"))
"""Words that add nothing to a title, as in `nodo de origen` or `persona_a`."""

_PAIRS = frozenset(frozenset(pair.split("/")) for pair in _plain(_END_PAIRS).split())
_SHORTEST_TELLING_WORD = 4
"""A shorter word for an end, such as `van` or `da`, tells nothing without its counterpart."""
_TITLE_WORDS = frozenset(_plain(_NODE_WORDS).split()) | {
    word for pair in _PAIRS for word in pair if len(word) >= _SHORTEST_TELLING_WORD
}

_TYPE_OR_UNIT = re.compile(
    r"""
      [-–]* | \[[^\]]*\] | \([^)]*\) | <\w+>
    | str(?:ing)? | text | character | (?:var)?char(?:\(\d+\))? | factor | object | id | name
    | int(?:eger)?\d* | numeric | number | float\d* | double | units?
    """,
    re.IGNORECASE | re.VERBOSE,
)


def are_foreign_ends(first: str, second: str) -> bool:
    """Return whether two titles are like `desde` and `hasta`, or `von_id` and `nach_id`."""
    return frozenset(_words(first) ^ _words(second)) in _PAIRS


def is_foreign_title(title: str) -> bool:
    """Return whether a title has only words for nodes or ends, as `nodo de origen` does."""
    words = _words(title) - _FILLER_WORDS
    return bool(words) and words <= _TITLE_WORDS


def is_type_or_unit(cell: str) -> bool:
    """Return whether a cell is what a second header has for a column: `string`, `[km]` or `-`."""
    return bool(_TYPE_OR_UNIT.fullmatch(cell))


def _words(title: str) -> set[str]:
    spaced = _CAMEL_CASE_JOINT.sub(" ", title[:_LONGEST_TITLE])
    return set(_SEPARATORS.split(_plain(spaced))) - {""}
