"""A reader's account of one file: what it skipped, what it assumed, and what it made of each word for a use.

    account = Account(source, options)
    account.skipped["open curve(s)"] += 1
    account.assume("site.obj states no units, so metres are assumed; give --units to change that.")
    attributes = TextFields(fields, options, scale, account).attributes(height_m, layer=path)
    return account.reading(shapes, layers=layers)

A format without fields calls `account.use_of(layer=name)` for a layer, a group or a material.
"""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from morphohub.geometry.formats.reading import Reading, ReadOptions, UseWord, skipped_sentences
from morphohub.geometry.solids.bodies import Shape
from morphohub.geometry.uses.vocabulary import Meaning, vocabulary

MOST_WORDS_IN_A_WARNING = 12


class Account:
    def __init__(self, source: str, options: ReadOptions) -> None:
        self.source, self.vocabulary = source, vocabulary(options.layer_uses)
        self.skipped: Counter[str] = Counter()
        """Counts by phrases such as `open curve(s)`."""
        self._counts_uses = options.role == "building"
        self._assumed: list[str] = []
        self._words: Counter[tuple[str, str, Meaning | None]] = Counter()

    def assume(self, sentence: str) -> None:
        """Record a guess. The sentence says what was assumed, and which key settles it."""
        if sentence not in self._assumed:
            self._assumed.append(sentence)

    def use_of(self, values: Sequence[str] = (), layer: str | None = None) -> str | None:
        """Give one object's use from the values of its use fields, best first, or else from its layer.

        A layer's path is read from its end. Call this once for each object, as the words are counted.
        """
        known = self.vocabulary
        said = [("field", value, known.meaning(value)) for value in values]
        if layer:
            names = [name.strip() for name in reversed(layer.split("::"))]
            meanings = [known.whole(layer) if known.own(layer) else None]
            meanings += [*map(known.whole, names), *map(known.within, names)]
            said += [("layer", layer, each) for each in meanings if each] or [("layer", layer, None)]
        if not said:
            return None
        chosen = next((each for each in said if each[2] and each[2].use), None)
        # A use that the study lacks is reported, even if a lesser field or an outer layer stands in.
        where, word, meaning = next((each for each in said if each[2]), said[0])
        use = chosen[2].use if chosen and chosen[2] else None
        if self._counts_uses:
            self._words[where, word[:80], meaning and Meaning(meaning.kind, use, meaning.is_lacking)] += 1
            if values and meaning and not said[0][2]:
                self._words["field", values[0][:80], None] += 1
        return use

    def warnings(self) -> list[str]:
        unknown, lacking = [], []
        for (where, word, meaning), count in self._words.most_common():
            if meaning and meaning.is_lacking:
                lacking.append(f"'{word}' ({count:,}) is taken as {meaning.use or 'the default use'}")
            elif not meaning and where == "field":
                unknown.append(f"'{word}' ({count:,})")
        sentences = list(self._assumed)
        if lacking:
            more = "" if self.vocabulary.own("hospital") else ", and the preset local has more uses"
            sentences.append(
                f"{self.source} names mixed uses, or uses that this study lacks: {_listed(lacking)}. "
                f"massing.layer_uses can name one for each word{more}."
            )
        if unknown:
            sentences.append(
                f"Unknown uses in {self.source} are ignored: {_listed(unknown)}; massing.layer_uses can name "
                "one for each word."
            )
        return sentences + skipped_sentences(self.skipped, self.source)

    def reading(self, shapes: list[Shape], **fields: Any) -> Reading:
        """Close the account. `fields` are the other fields of the reading."""
        words = tuple(
            UseWord(word, where, meaning.use if meaning else None, count)
            for (where, word, meaning), count in self._words.most_common()
        )
        return Reading(shapes, self.warnings(), use_words=words, **fields)


def _listed(entries: list[str]) -> str:
    more = len(entries) - MOST_WORDS_IN_A_WARNING
    return ", ".join(entries[:MOST_WORDS_IN_A_WARNING]) + (f" and {more:,} more" if more > 0 else "")
