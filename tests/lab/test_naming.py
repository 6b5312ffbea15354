"""Names for the numbers about one example among several."""

from pwc_tda.lab.page import results
from pwc_tda.lab.page.naming import keep_under


def test_a_title_becomes_the_start_of_each_name(monkeypatch):
    monkeypatch.setattr(results, "current", results.Results())
    keep_under("keys/Key-i--9 presses", count=9, rpm=60.5)
    assert results.current.values == {"keys_key_i_9_presses_count": 9, "keys_key_i_9_presses_rpm": 60.5}
