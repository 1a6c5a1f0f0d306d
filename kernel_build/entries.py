"""Writes, in LLVM IR, the function through which Python calls a kernel: its entry.

In C, an entry would be `PyObject *entry(void **table, PyObject *arguments)`. It unpacks the tuple
of arguments, checks each array, releases the GIL, calls the kernel, and makes a Python object of
the result. Doing the unpacking in Python would cost more than many a kernel does.

`coretui.runtime.kernel_library` says what the table holds.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.types.containers import BaseTuple
from numba.np.numpy_support import as_dtype

from coretui.runtime.kernel_library import (
    ARRAY_TYPE_SLOT,
    FIRST_DTYPE_SLOT,
    HEADER_SIZE_SLOT,
    PYTHON_FUNCTIONS,
)

Value = Any
"""A value in LLVM IR. llvmlite and numba have no type annotations."""
NumbaType = Any
Unpacker = Callable[[], Value]
"""Writes the code that turns one parsed argument into the value that the kernel takes."""

_INT = ir.IntType(32)
_LONG = ir.IntType(64)
_POINTER = ir.IntType(8).as_pointer()
_VOID = ir.VoidType()
_NULL = _POINTER(None)

# numpy's struct for an array, after Python's header, and the places of its fields.
_ARRAY_FIELDS = ir.LiteralStructType(
    [_POINTER, _INT, _LONG.as_pointer(), _LONG.as_pointer(), _POINTER, _POINTER, _INT]
)
_DATA, _NDIM, _SHAPE, _STRIDES, _BASE, _DTYPE, _FLAGS = range(7)
# Bits of its field `flags`.
_C_CONTIGUOUS = 0x1
_ALIGNED = 0x100
_WRITABLE = 0x400

_PY_EQ = 2
"""The comparison `==`, for PyObject_RichCompareBool."""


def write_entry(context: Any, name: str, compiled: Any, dtypes: Sequence[np.dtype[Any]]) -> Any:
    """Return a module with the entry `name`, for a kernel that numba has `compiled`.

    `dtypes` are those in the table, in its order.
    """
    module = context.create_module(name)
    entry_type = ir.FunctionType(_POINTER, [_POINTER.as_pointer(), _POINTER])
    entry = ir.Function(module, entry_type, name)
    writer = _EntryWriter(context, entry, dtypes)
    arguments = writer.unpack(compiled.signature.args)
    result = writer.call_without_gil(compiled, arguments)
    writer.return_object(compiled.signature.return_type, result)
    return module


class _EntryWriter:
    """Writes the instructions of one entry, in the order in which they run."""

    def __init__(self, context: Any, entry: Any, dtypes: Sequence[np.dtype[Any]]) -> None:
        self._context = context
        self._builder = ir.IRBuilder(entry.append_basic_block())
        self._table, self._arguments = entry.args
        self._dtypes = list(dtypes)
        self._format = ""
        """The format for PyArg_ParseTuple, so far."""
        self._targets: list[Value] = []
        """The further arguments of PyArg_ParseTuple, so far: mostly where it stores each value."""

    def unpack(self, argument_types: Sequence[NumbaType]) -> list[Value]:
        """Return the kernel's arguments. If one has a wrong type, the entry raises TypeError."""
        unpackers = [self._plan(argument_type) for argument_type in argument_types]
        fixed = [self._arguments, self._text(self._format)]
        is_parsed = self._call_python("PyArg_ParseTuple", _INT, fixed, self._targets)
        self._fail_if(cgutils.is_null(self._builder, is_parsed))
        return [unpacker() for unpacker in unpackers]

    def call_without_gil(self, compiled: Any, arguments: list[Value]) -> Value:
        """Return the kernel's result. If the kernel raises, the entry raises SystemError."""
        builder = self._builder
        signature = compiled.signature
        kernel = self._context.declare_function(builder.module, compiled.fndesc)
        thread = self._call_python("PyEval_SaveThread", _POINTER, [])
        # Inlining the kernel here would gain nothing, and would have it optimised twice.
        status, result = self._context.call_conv.call_function(
            builder, kernel, signature.return_type, signature.args, arguments, attrs=["noinline"]
        )
        self._call_python("PyEval_RestoreThread", _VOID, [thread])
        self._fail_if(status.is_error, "PyErr_BadInternalCall")
        return result

    def return_object(self, result_type: NumbaType, result: Value) -> None:
        """End the entry by returning None, a number or a tuple of numbers."""
        values: list[Value] = []
        format = self._result_format(result_type, result, values)
        boxed = self._call_python("Py_BuildValue", _POINTER, [self._text(format)], values)
        self._builder.ret(boxed)

    def _plan(self, argument_type: NumbaType) -> Unpacker:
        """Add an argument to what is to be parsed, and return what then gives its value."""
        builder = self._builder
        if isinstance(argument_type, BaseTuple):
            self._format += "("
            unpackers = [self._plan(item_type) for item_type in argument_type]
            self._format += ")"
            return lambda: self._context.make_tuple(
                builder, argument_type, [unpacker() for unpacker in unpackers]
            )
        if isinstance(argument_type, types.Array):
            self._targets.append(self._slot(ARRAY_TYPE_SLOT))
            parsed = self._parse("O!", _POINTER)
            return lambda: self._array(argument_type, parsed())
        if argument_type == types.uint64:
            # The format "K" would refuse numpy's integers.
            parsed = self._parse("O", _POINTER)
            return lambda: self._unsigned(parsed())
        if argument_type == types.boolean:
            parsed = self._parse("p", _INT)
            return lambda: cgutils.is_not_null(builder, parsed())
        if argument_type == types.float64:
            return self._parse("d", ir.DoubleType())
        assert argument_type == types.int64
        return self._parse("L", _LONG)

    def _parse(self, format: str, parsed_type: Any) -> Unpacker:
        target = cgutils.alloca_once(self._builder, parsed_type)
        self._format += format
        self._targets.append(target)
        return lambda: self._builder.load(target)

    def _unsigned(self, number: Value) -> Value:
        integer = self._call_python("PyNumber_Index", _POINTER, [number])
        self._fail_if(cgutils.is_null(self._builder, integer))
        value = self._call_python("PyLong_AsUnsignedLongLongMask", _LONG, [integer])
        self._call_python("Py_DecRef", _VOID, [integer])
        return value

    def _array(self, array_type: NumbaType, array_object: Value) -> Value:
        """Check a numpy array against its type, and return numba's view of it."""
        builder = self._builder
        header_size = builder.ptrtoint(self._slot(HEADER_SIZE_SLOT), _LONG)
        after_header = builder.gep(array_object, [header_size])
        fields = builder.load(builder.bitcast(after_header, _ARRAY_FIELDS.as_pointer()))
        self._fail_if(builder.not_(self._fits(array_type, fields)), "PyErr_BadArgument")

        array = self._context.make_array(array_type)(self._context, builder)
        self._context.populate_array(
            array,
            data=builder.bitcast(builder.extract_value(fields, _DATA), array.data.type),
            shape=self._load_each(builder.extract_value(fields, _SHAPE), array_type.ndim),
            strides=self._load_each(builder.extract_value(fields, _STRIDES), array_type.ndim),
            itemsize=as_dtype(array_type.dtype).itemsize,
            meminfo=None,
        )
        return array._getvalue()

    def _fits(self, array_type: NumbaType, fields: Value) -> Value:
        """Return whether an array has the dtype, the dimensions and the flags of its type."""
        builder = self._builder
        expected = self._slot(FIRST_DTYPE_SLOT + self._dtypes.index(as_dtype(array_type.dtype)))
        compared = [builder.extract_value(fields, _DTYPE), expected, _INT(_PY_EQ)]
        is_equal = self._call_python("PyObject_RichCompareBool", _INT, compared)
        has_dtype = builder.icmp_signed("==", is_equal, _INT(1))

        ndim = builder.extract_value(fields, _NDIM)
        has_ndim = builder.icmp_signed("==", ndim, _INT(array_type.ndim))

        needed = _C_CONTIGUOUS | _ALIGNED
        if array_type.mutable:
            needed |= _WRITABLE
        present = builder.and_(builder.extract_value(fields, _FLAGS), _INT(needed))
        has_flags = builder.icmp_signed("==", present, _INT(needed))
        return builder.and_(has_dtype, builder.and_(has_ndim, has_flags))

    def _result_format(self, result_type: NumbaType, result: Value, values: list[Value]) -> str:
        """Return the format in which Py_BuildValue makes a result, and add what it takes."""
        builder = self._builder
        if result_type == types.none:
            return ""
        if isinstance(result_type, BaseTuple):
            items = zip(result_type, cgutils.unpack_tuple(builder, result), strict=True)
            formats = [self._result_format(item_type, item, values) for item_type, item in items]
            return f"({''.join(formats)})"
        if result_type == types.boolean:
            truth = builder.zext(result, _LONG)
            values.append(self._call_python("PyBool_FromLong", _POINTER, [truth]))
            return "N"
        if isinstance(result_type, types.Float):
            values.append(self._context.cast(builder, result, result_type, types.float64))
            return "d"
        values.append(self._context.cast(builder, result, result_type, types.int64))
        return "K" if result_type == types.uint64 else "L"

    def _fail_if(self, condition: Value, setting_error: str | None = None) -> None:
        """Leave the entry with an exception, which is either set already or set by a function."""
        with cgutils.if_unlikely(self._builder, condition):
            if setting_error is not None:
                self._call_python(setting_error, _VOID, [])
            self._builder.ret(_NULL)

    def _call_python(
        self, name: str, result_type: Any, fixed: list[Value], variadic: list[Value] | None = None
    ) -> Value:
        """Call a function of Python's C API through the table."""
        fixed_types = [value.type for value in fixed]
        function_type = ir.FunctionType(result_type, fixed_types, var_arg=variadic is not None)
        address = self._slot(PYTHON_FUNCTIONS.index(name))
        function = self._builder.bitcast(address, function_type.as_pointer())
        return self._builder.call(function, fixed + (variadic or []))

    def _slot(self, index: int) -> Value:
        return self._builder.load(self._builder.gep(self._table, [_LONG(index)]))

    def _load_each(self, pointer: Value, count: int) -> list[Value]:
        return [self._builder.load(self._builder.gep(pointer, [_LONG(at)])) for at in range(count)]

    def _text(self, text: str) -> Value:
        return self._context.insert_const_string(self._builder.module, text)
