"""`make messages` mends what is stale; the translations themselves go into the .po files."""

import pytest

from tests import catalogs


@pytest.mark.parametrize(
    "area", sorted({catalogs.PACKAGE, *catalogs.areas()}), ids=lambda area: area.name
)
def test_every_text_is_translated_and_compiled(area):
    texts = catalogs.texts(area)

    faults = {each: list(catalogs.faults(area, each, texts)) for each in catalogs.PLURALS}

    assert faults == {"de": [], "fr": [], "it": []}


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("Gruss an %(name)s", "", "not translated"),
        ('msgid "Greet', '#, fuzzy\nmsgid "Greet', "fuzzy"),
        ("an %(name)s", "an %(Name)s", "other placeholders"),
        ("Gruss", "Gruß", "not Swiss spelling"),
        ("Gruss", "Hallo", "not compiled"),
        ('msgid "Greet', 'msgid "Gone"\nmsgstr "Weg"\n\nmsgid "Greet', "no longer in the source"),
    ],
)
def test_each_kind_of_fault_is_found(tmp_path, monkeypatch, old, new, fault):
    monkeypatch.setattr(catalogs, "PACKAGE", tmp_path)
    (tmp_path / "templates").mkdir()
    (tmp_path / "templates/a.html").write_text(
        "  {% blocktranslate %}Greet {{ name }}{% endblocktranslate %}"
    )
    texts, file = catalogs.texts(tmp_path), catalogs.po_file(tmp_path, "de")
    catalogs.update(tmp_path, "de", texts)
    file.write_text(file.read_text().replace('s"\nmsgstr ""', 's"\nmsgstr "Gruss an %(name)s"'))
    catalogs.update(tmp_path, "de", texts)
    assert list(catalogs.faults(tmp_path, "de", texts)) == []

    file.write_text(file.read_text().replace(old, new), encoding="utf-8")

    assert [each.split(":")[0] for each in catalogs.faults(tmp_path, "de", texts)] == [fault]


def test_every_catalog_is_loaded(settings):
    assert {folder.parent for folder in settings.LOCALE_PATHS} == set(catalogs.areas())
