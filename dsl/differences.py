"""Where Eclipse Titan 8.2 differs from the standard, and `--titan` takes its side.

The checker asks `Scope.follows` about a row. Where a result differs, it then chooses another
primitive, so no hot path has a switch. The manual's page is made from this table, and each row
has a script of its name in tests/language/titan.
"""

from enum import Enum


class Difference(Enum):
    """Each row has its subject, what happens without `--titan`, and what happens with it."""

    # ---- What is accepted

    REPEATED_CASE = (
        "A `case` that an earlier one already takes",
        "It is refused.",
        "It is accepted, and the first one is taken.",
    )
    LABEL_NUMBERED_BY_STRING = (
        "A label numbered by a bit, hex or octet string, as in `ack('0A'O)`",
        "It is refused.",
        "The string is read as a number.",
    )
    SIDE_EFFECT_IN_SNAPSHOT = (
        "A side effect in a guard, in a receiving operation, among an altstep's declarations or"
        " in something `@deterministic`. `running` and `checkstate` count as such.",
        "It is refused.",
        "It is accepted.",
    )
    SYNONYM_ON_PORT = (
        "A message whose type is a synonym or a subtype of one in the port's list, or the other"
        " way round",
        "It is refused.",
        "It travels as the listed type.",
    )
    CHARACTER_BEYOND_UNICODE = (
        "A character beyond U+10FFFF, up to `char(127, 255, 255, 255)`",
        "It is refused.",
        "It works in strings, ranges, `log2str`, `int2unichar`, `unichar2int` and UTF-8 from "
        "`unichar2oct`. A run may use 20,480 different ones. Codecs, logs and ranges inside "
        "patterns see a character of private use in its place.",
    )
    EIGHT_BIT_CHARSTRING = (
        "A constant `charstring` with characters from 128 to 255",
        "It is refused.",
        "It is accepted, and `char2oct` gives one octet for each.",
    )
    OBJID_FROM_VARIABLE = (
        "A variable in an `objid`, or the letter of a series of ITU-T's recommendations",
        "It is refused.",
        "It is accepted.",
    )
    NEGATIVE_ARRAY_INDEX = (
        "An array whose indices are negative",
        "It is refused.",
        "It is accepted.",
    )
    LOOSE_SET_MECHANISM = (
        "`*` or `ifpresent` in a `superset` or `subset`, or a length that its members rule out",
        "It is refused.",
        "It is accepted. `*` adds nothing to a `superset`, and lets a `subset` match everything.",
    )
    TEMPLATE_OF_DEFAULT = (
        "A template, a message or a module parameter that holds a `default`, and a module "
        "parameter that holds a component",
        "It is refused.",
        "It is accepted.",
    )
    DEFAULT_FOR_INOUT = (
        "A default value for an `out` or `inout` parameter",
        "It is refused.",
        "It names a variable of the component, which is passed when the argument is left out.",
    )
    DEFAULT_WITH_INOUT = (
        "`activate` of an altstep that has an `out` or `inout` parameter",
        "It is refused.",
        "The default works on the variable that it was given.",
    )
    LATE_ARGUMENT_OF_TESTCASE = (
        "A function with `runs on` in an argument of a test case whose parameters are all "
        "`@lazy` or `@fuzzy`",
        "It is refused.",
        "It runs on the main test component.",
    )
    DONE_WITH_RESULT = (
        "`done` with a template, as in `c.done(Score:?) -> value v`",
        "It is refused.",
        "It matches and stores what the started function returned. The type needs `extension "
        '"done"`.',
    )
    OWN_FIELD = (
        "A template that refers to one of its own fields",
        "It is refused.",
        "It is accepted.",
    )
    OUTSIDE_THE_PARENT_TYPE = (
        "A subtype that lists what its parent type does not allow, or a record outside a list "
        "of allowed records",
        "It is refused.",
        "It is accepted.",
    )
    INOUT_OF_ANOTHER_TYPE = (
        "Types that differ only in a subtype, or two lists of one basic type, where the very "
        "same type is needed: for an `inout` argument, in a function reference, and for the "
        "parameters of a modified template. Also an `inout` template with another restriction.",
        "It is refused.",
        "It is accepted.",
    )
    OVERLAPPING_INOUT = (
        "Two `inout` arguments, of which one is a part of the other",
        "It is refused.",
        "It is accepted.",
    )
    TEMPLATE_OF_NO_USE = (
        "A template that cannot serve: a signature's that lacks parameters or has a wildcard in"
        " a call, `omit` in `receive`, `omit` passed to a mandatory field, or `ifpresent` or a "
        "length in what is sent",
        "It is refused.",
        "It is accepted. Sending it is a run-time error.",
    )
    SILENT_CONNECTION = (
        "`connect` or `map` of two ports between which nothing could pass, and `map` of "
        "two created components, which fails once it is reached",
        "It is refused.",
        "It is accepted.",
    )
    EMPTY_LOG = (
        "`log()` or `action()` with no argument",
        "It is refused.",
        "It is accepted.",
    )
    LOOSE_ATTRIBUTES = (
        "A repeated `display` or `optional` attribute, `optional` on a port type, or `override`"
        " on only some attributes of a kind. Also a repeated `encode`, and a `display` or "
        "`extension` for a field that is not there.",
        "It is refused.",
        "It is accepted.",
    )
    REUSED_NAME = (
        "A variable or a parameter that is named like a module, or like a label of its own type",
        "It is refused.",
        "It is accepted. Where that type is expected, the name still means the label.",
    )
    EDITION = (
        'The edition that a module or an import states, as in `language "TTCN-3:2009"`',
        "It brings that edition's rules, and limits what can be imported.",
        "It is ignored.",
    )
    LOOSE_INTERLEAVE = (
        "In an `interleave`: `activate`, a loop that waits, or a call of a function that waits",
        "It is refused.",
        "It is accepted. While a function waits, the other branches do not run.",
    )
    EXTERNAL_CONSTANT = (
        "A use of an `external const`",
        "It is refused.",
        "It is a run-time error once it is reached, since the value is in C++.",
    )
    UNUSED_CLASS_OR_ASN1 = (
        "A class, or an import from an ASN.1 module",
        "It is `not supported`.",
        "It is accepted. A use of the class is `not supported`, and so is a name from ASN.1 in a "
        "test case or a control part. Other definitions may have such names if the `.asn` file is "
        "there, and a test case that reaches one of their values ends in that error.",
    )
    WHOLE_MODULE_IMPORTED = (
        "An import that lists some definitions, or has `except`",
        "It brings only those, and each that it lists must be there.",
        "The module's other definitions can be used too, where no other has their name. The list "
        "is not checked.",
    )
    TEMPLATE_FUNCTION_ANYWHERE = (
        "A call of a function that returns a template, from a place that lacks its `runs on`, "
        "`mtc` or `system` type",
        "It is refused.",
        "It is accepted. It is a run-time error if the running component lacks the `runs on` type.",
    )
    CONSTANT_FUNCTIONS = (
        "A function of strings, such as `str2int` or `int2oct`, or a part of a list of them, in "
        "the size of an array or in the number of a label",
        "It is refused.",
        "It is accepted if its arguments are constants.",
    )
    LOOSE_LABELS = (
        "Two labels of one name in separate blocks, or a function that has a `goto` in place of "
        "a `return`",
        "It is refused.",
        "It is accepted.",
    )
    LOOSE_TYPE_REFERENCES = (
        "`List[0]` for the type of a list's elements, a synonym of a signature, or `<` on an "
        "`address` that is a number. Also a function type in an `anytype`.",
        "It is refused.",
        "It is accepted.",
    )
    UNSUPPORTED_UNTIL_REACHED = (
        "Translation and real-time ports, `@dynamic`, `erroneous` and `@update`, `@profiler`, the "
        "conversions of JSON to and from CBOR and BSON, `inout` together with `@lazy` or `@fuzzy`, "
        "and joining ports that list synonyms of a type and are not both internal",
        "It is refused.",
        "It is `not supported` only once a test case reaches it. The rest of that statement is "
        "not checked.",
    )
    DUAL_FACED_PORT = (
        'A port type with `extension "user PROVIDER out(...) in(...)"`',
        "The attribute has no meaning, so the port cannot be joined to one of the provider's type.",
        "It converts each message as the attribute says.",
    )

    # ---- Results
    TRAVELLING_PARAMETERS = (
        "`-> param (a, b)` after `getcall` or `getreply`",
        "It has a place for each parameter of the signature.",
        "If it has one for each parameter that travels in this direction, it stores those.",
    )
    LOG_TEXT = (
        "The text of `log2str` and `ttcn2string`",
        "It is what `log` shows: `2.5`, `busy`, `UNINITIALIZED`, and a string with no quotes.",
        "It is Titan's: `2.500000`, `busy (1)`, `<unbound>`, a string in quotes unless it is a "
        "literal, and `'6869'O (\"hi\")`. `log` and `setverdict` keep their own form.",
    )
    BYTE_ORDER_MARK = (
        "Byte-order marks",
        "`unichar2oct` writes none, `oct2unichar` keeps one, and `get_stringencoding` calls "
        "plain text `UTF-8`.",
        "`unichar2oct` writes one for UTF-16 and UTF-32, `oct2unichar` drops one, and plain "
        "text is `ASCII`.",
    )
    UNCHECKED_SUBTYPE = (
        "A value that turns out at run time to be outside its subtype",
        "It is a run-time error.",
        "It is assigned or passed like any other. A constant outside its subtype is still refused.",
    )
    UNBOUND_PARTS_COMPARED = (
        "`==` on values with unbound elements or unbound optional fields",
        "It is a run-time error.",
        "Such a part equals another that is unbound, and nothing else.",
    )
    PARTLY_BOUND_VALUEOF = (
        "`valueof` of a template with unbound fields",
        "It is a run-time error.",
        "Those fields stay unbound.",
    )
    BOUND_WITHOUT_CONTENT = (
        "`isbound` of a list whose elements are all unbound, and `ispresent` of a record whose "
        "fields are",
        "The list is not bound, and the record is present.",
        "The list is bound, and the record is not present.",
    )
    ELEMENT_OF_VALUE_LIST = (
        "`ispresent` or `isbound` of an element of `?` or of a list such as `({ 1 }, { 2 })`",
        "It is true if it holds for each list that matches.",
        "It is false.",
    )
    STAR_WITH_LENGTH = (
        "`* length(n)` in a list of strings or of lists",
        "It stands for n elements.",
        "It stands for one element, of the length n.",
    )
    UNBOUND_ARGUMENT = (
        "An unbound variable as an `in` or `inout` argument of a function",
        "It is a run-time error.",
        "It is passed, and only using it is an error.",
    )
    TEMPLATE_VARIABLE_OMITS = (
        "An optional field that is left out by the initial value of a `var template`, or by the "
        "configuration of a `modulepar template`",
        "It is unbound in the variable, and omitted in the parameter.",
        "It is omitted in the variable. In the parameter it is unbound, unless `implicit omit` "
        "applies.",
    )
    MATCH_OF_UNBOUND = (
        "`match` of a value that is unbound, wholly or in part",
        "It is a run-time error.",
        "An unbound part matches nothing. A `?` for the whole value matches if some part is bound.",
    )
    UNBOUND_ARRAY = (
        "`lengthof` or `sizeof` of an array that is wholly unbound",
        "It is a run-time error.",
        "`lengthof` is 0, and `sizeof` is the size of its type.",
    )
    PLUS_SIGN = (
        "`str2int` of a number with a plus sign",
        "It is a run-time error.",
        "It is converted.",
    )
    INTERNAL_PORT_MAPPED = (
        '`map` of a port whose type has `extension "internal"`',
        "It is a run-time error, since the port has no adapter.",
        "It is mapped. Sending on it is a run-time error.",
    )
    JSON_WITHOUT_WRAPPER = (
        'A value of a type with `encode "JSON"`',
        "It is wrapped in an object that names its type, unless it has the variant `noType`.",
        "It has no wrapper.",
    )
    ELEMENT_OF_WILDCARD = (
        "Assigning an element of a list template that is `?` or `*`",
        "Any elements may follow it.",
        "The list ends with that element.",
    )
