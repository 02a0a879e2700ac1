"""Which encoding a text is in, told from its bytes."""

from charset_normalizer import from_bytes

_ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1251", "cp866", "koi8_r"]


def find_encoding(data: bytes) -> str:
    """Bytes that fit none are called UTF-8, so that decoding them is what fails."""
    # An encoding that the text declares is not believed: files are often saved again in another.
    # A statement's keys, such as ПлательщикИНН, look like noise, so the least noisy reading always stands.
    best = from_bytes(data, cp_isolation=_ENCODINGS, preemptive_behaviour=False, threshold=1).best()
    return best.encoding if best and best.encoding != "utf_8" else "utf_8_sig"
