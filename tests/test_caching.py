import weakref

from mrvcore.caching import kept_with_owner


class Upload:
    pass


def test_a_result_is_computed_once_and_goes_with_its_owner():
    derive, first, second = kept_with_owner(lambda _: Upload()), Upload(), Upload()
    assert derive(first) is derive(first) is not derive(second)
    result = weakref.ref(derive(first))
    del first
    assert result() is None
