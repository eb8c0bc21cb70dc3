import pytest

from slcp_xl.messages import InputError
from slcp_xl.tables import ReadOptions, read_inputs


@pytest.fixture
def saved(tmp_path):
    def save(name, data):
        path = tmp_path / name
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return path

    return save


@pytest.fixture
def sales_in(saved):
    def read(name, data, **options):
        return read_inputs(saved(name, data), options=ReadOptions(**options)).sales

    return read


@pytest.fixture
def refusal_of(sales_in):
    def refuse(name, data, **options):
        with pytest.raises(InputError) as caught:
            sales_in(name, data, **options)
        return str(caught.value)

    return refuse
