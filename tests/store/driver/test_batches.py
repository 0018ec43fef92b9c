from mac_neo.store.driver.batches import in_batches
from mac_neo.store.driver.failures import TooLargeError


def write_all(count, fits):
    written, refused = [], []

    def write(part):
        if not fits(part):
            refused.append(part)
            raise TooLargeError("Too large.")
        written.append(range(part.start, part.stop))

    in_batches(count, write, size=64)
    assert [item for batch in written for item in batch] == list(range(count))
    return list(map(len, written)), len(refused)


def test_a_batch_that_was_halved_grows_again():
    sizes, _ = write_all(1000, lambda part: part.start >= 10 or part.stop - part.start <= 2)
    assert (sizes[0], max(sizes), sizes[-2]) == (2, 64, 64)


def test_a_lasting_limit_is_tried_ever_more_rarely():
    sizes, refused = write_all(32_000, lambda part: part.stop - part.start <= 40)
    assert set(sizes) == {32}
    assert refused < 10
