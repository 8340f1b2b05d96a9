"""Seeded TTCN-3 programs that log all that they can see, errors included.

They have no expected result of their own. Two ways of running one must agree.
"""

from random import Random


class Grammar:
    """Rules by name. In a rule's forms, `<name>` stands for another rule, and `#` for a new number.

    Once the depth is used up, only the forms before the first empty one are chosen.
    """

    def __init__(self, rules, seed):
        self.rules, self.chance, self.serial = rules, Random(seed), 0

    def text(self, rule, depth=3):
        forms = self.rules[rule]
        if "" in forms:
            forms = forms[: forms.index("")] if depth <= 0 else [each for each in forms if each]
        return self.filled(self.chance.choice(forms), depth - 1)

    def filled(self, form, depth=3):
        self.serial += 1
        pieces = form.replace("#", str(self.serial)).split("<")
        found = pieces[0]
        for piece in pieces[1:]:
            rule, _, rest = piece.partition(">")
            found += self.text(rule, depth) + rest if rule in self.rules else f"<{piece}"
        return found


def caught(statement, number):
    return f"@try {{ {statement} }} @catch (why{number}) {{ log(why{number}) }}"
