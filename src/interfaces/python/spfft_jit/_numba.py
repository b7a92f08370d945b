"""Teaches numba to call a `Plan`. It is imported when numba first meets one."""
# numba's interface for extensions has no annotations.
# mypy: allow-untyped-calls, allow-untyped-decorators, allow-subclassing-any
# mypy: disable-error-code="attr-defined, call-arg, var-annotated"

from __future__ import annotations

import inspect
from typing import Any

import numpy
from llvmlite import ir
from numba import extending, from_dtype
from numba.core import cgutils, errors, imputils, registry, types, typing

# The places of the fields of spfft_jit_plan, all as wide as a pointer.
_EXECUTE, _IN_SHAPE, _OUT_SHAPE = 1, 3, 4
_OUT_OF_MEMORY = 2
_SIGNATURE = inspect.signature(lambda x, out=None: None)
_constants: list[object] = []  # whose addresses are in compiled code


class PlanType(types.Callable):
    """Plans of one type share their compiled callers, since the shapes are read at each call."""

    def __init__(self, given: Any, result: Any, rank: int) -> None:
        self.given, self.result, self.rank = given, result, rank
        super().__init__(name=f"spfft_jit.Plan({given} to {result}, rank {rank})")

    def get_call_type(self, context: Any, arguments: Any, keywords: Any) -> Any:
        try:
            bound = _SIGNATURE.bind(*arguments, **keywords).arguments
        except TypeError as error:
            raise errors.TypingError(f"a Plan takes x and out: {error}") from None
        x, out = bound["x"], bound.get("out", types.none)
        self._check("x", x, self.given)
        if out != types.none:
            self._check("out", out, self.result)
            if not out.mutable:
                raise errors.TypingError("out is read-only")
        result = types.Array(self.result, self.rank, "C") if out == types.none else out
        return typing.signature(result, x, out, recvr=self).replace(pysig=_SIGNATURE)

    def _check(self, name: str, array: Any, scalar: Any) -> None:
        if not (
            isinstance(array, types.Array) and (array.dtype, array.ndim, array.aligned) == (scalar, self.rank, True)
        ):
            raise errors.TypingError(f"{name} must be an array of {scalar} with {self.rank} dimensions, not {array}")

    def get_call_signatures(self) -> tuple[tuple[()], bool]:
        return (), True

    def get_impl_key(self, signature: Any) -> Any:
        return PlanType


def type_of_plan(given: numpy.dtype[Any], result: numpy.dtype[Any], rank: int) -> PlanType:
    return PlanType(from_dtype(given), from_dtype(result), rank)


@extending.register_model(PlanType)
class _Model(extending.models.StructModel):
    def __init__(self, manager: Any, own_type: PlanType) -> None:
        members = [("address", types.uintp), ("parent", types.pyobject), ("owner", types.MemInfoPointer(types.voidptr))]
        super().__init__(manager, own_type, members)


@extending.unbox(PlanType)
def _unbox(own_type: PlanType, plan: Any, c: Any) -> Any:
    value = cgutils.create_struct_proxy(own_type)(c.context, c.builder)
    address = c.pyapi.object_getattr_string(plan, "_address")
    failed = cgutils.is_null(c.builder, address)
    with c.builder.if_then(c.builder.not_(failed)):
        value.address, value.parent = c.unbox(types.uintp, address).value, plan
        value.owner = c.pyapi.nrt_meminfo_new_from_pyobject(cgutils.get_null_value(cgutils.voidptr_t), plan)
        c.pyapi.decref(address)
    return extending.NativeValue(value._getvalue(), is_error=failed)


@extending.box(PlanType)
def _box(own_type: PlanType, native: Any, c: Any) -> Any:
    plan = cgutils.create_struct_proxy(own_type)(c.context, c.builder, value=native).parent
    c.pyapi.incref(plan)
    c.context.nrt.decref(c.builder, own_type, native)
    return plan


@imputils.lower_constant(PlanType)
def _constant(context: Any, builder: Any, own_type: PlanType, plan: Any) -> Any:
    _constants.append(plan)
    value = cgutils.create_struct_proxy(own_type)(context, builder)
    # These keep numba from caching the function on disk.
    address, parent = (context.add_dynamic_addr(builder, each, info="Plan") for each in (plan._address, id(plan)))
    value.address, value.parent = builder.ptrtoint(address, cgutils.intp_t), builder.bitcast(parent, value.parent.type)
    return value._getvalue()


def _field(context: Any, builder: Any, own_type: PlanType, plan: Any, place: int, pointee: Any) -> tuple[Any, Any]:
    """Return the address of the struct, and that field of it as a pointer."""
    address = cgutils.create_struct_proxy(own_type)(context, builder, value=plan).address
    fields = builder.inttoptr(address, cgutils.intp_t.as_pointer())
    return address, builder.inttoptr(builder.load(cgutils.gep(builder, fields, place)), pointee.as_pointer())


@extending.intrinsic
def _shapes(_: Any, plan: PlanType) -> Any:
    shape = types.UniTuple(types.intp, plan.rank)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        def read(place: int) -> Any:
            counts = _field(context, builder, plan, values[0], place, cgutils.intp_t)[1]
            return cgutils.pack_array(
                builder, [builder.load(cgutils.gep(builder, counts, at)) for at in range(plan.rank)]
            )

        return context.make_tuple(builder, signature.return_type, [read(_IN_SHAPE), read(_OUT_SHAPE)])

    return types.UniTuple(shape, 2)(plan), generate


@extending.intrinsic
def _execute(_: Any, plan: PlanType, x: Any, out: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        function_type = ir.FunctionType(cgutils.int32_t, [cgutils.intp_t] * 3)
        address, function = _field(context, builder, plan, values[0], _EXECUTE, function_type)
        arrays = (
            context.make_array(own)(context, builder, value) for own, value in zip((x, out), values[1:], strict=True)
        )
        return builder.call(function, [address, *(builder.ptrtoint(array.data, cgutils.intp_t) for array in arrays)])

    return types.int32(plan, x, out), generate


@extending.register_jitable
def _run(plan: Any, x: Any, out: Any) -> Any:
    given, result = _shapes(plan)
    if x.shape != given:
        raise ValueError("x has another shape than the Plan")
    if out.shape != result:
        raise ValueError("out has another shape than the result of the Plan")
    status = _execute(plan, numpy.ascontiguousarray(x), out)
    if status == _OUT_OF_MEMORY:
        raise MemoryError("the Plan has no memory for its workspace")
    if status != 0:
        raise RuntimeError("the Plan failed: call it from Python for the cause")
    return out


@extending.lower_builtin(PlanType, PlanType, types.Array, types.Any)
def _call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    own_type, _, out_type = signature.args
    scalar = own_type.result

    def into_new(plan: Any, x: Any, _: Any) -> Any:
        return _run(plan, x, numpy.empty(_shapes(plan)[1], scalar))

    def into_dense(plan: Any, x: Any, out: Any) -> Any:
        return _run(plan, x, out)

    def through_copy(plan: Any, x: Any, out: Any) -> Any:
        out[...] = _run(plan, x, numpy.empty(out.shape, scalar))
        return out

    body = into_new if out_type == types.none else into_dense if out_type.layout == "C" else through_copy
    return context.compile_internal(builder, body, typing.signature(signature.return_type, *signature.args), values)


# A Plan that is a global is first met in the middle of a compilation.
registry.cpu_target.typing_context.refresh()
registry.cpu_target.target_context.refresh()
