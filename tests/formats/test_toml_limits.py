import pytest
import tomli_w
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import sigman
from sigman.formats.toml_file import read_toml

DEEP = ".".join("a" * 100)
KEYS = {"options": dict}


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("a." * 20_000 + "a = 1", "16 dotted parts"),
        ("[" + '"=" . ' * 20_000 + "a]", "16 dotted parts"),
        (f"x = {{ y = '''#'''', {DEEP} = 1 }}", "16 dotted parts"),
        ("".join(f"k{n}{'.a' * 15} = 1\n" for n in range(21_000)), "300000 tables"),
        ("x = " + "9" * 5000, "not valid TOML"),
        ("x = " + "[" * 5000, "not valid TOML"),
    ],
    ids=range(6),
)
def test_what_would_take_gigabytes_is_refused_by_its_limit(tmp_path, text, limit):
    (path := tmp_path / "a.toml").write_text(text, "utf-8")
    with pytest.raises(sigman.SigmanError, match=limit):
        read_toml(path, "recipe", KEYS)


@settings(max_examples=60, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck))
@given(
    text=st.lists(st.sampled_from([DEEP, *"\"'\\#\n=[ ", '"""', "'''"])).map("".join),
    multiline=st.booleans(),
)
def test_dots_count_in_keys_and_nowhere_else(tmp_path, text, multiline):
    options = {text: text, "numbers": [0.5] * 40}
    content = f"# {DEEP} '\n" + tomli_w.dumps({"options": options}, multiline_strings=multiline)
    (path := tmp_path / "a.toml").write_text(content, "utf-8")
    assert read_toml(path, "recipe", KEYS) == {"options": options}
    path.write_text(f"{content}{DEEP} = 1", "utf-8")
    with pytest.raises(sigman.SigmanError, match="dotted parts"):
        read_toml(path, "recipe", KEYS)
