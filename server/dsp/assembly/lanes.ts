// Arithmetic on four values at once, which the kernels share.

export function sum(lanes: v128): f32 {
  return (
    f32x4.extract_lane(lanes, 0) +
    f32x4.extract_lane(lanes, 1) +
    f32x4.extract_lane(lanes, 2) +
    f32x4.extract_lane(lanes, 3)
  );
}

export function addProduct(total: v128, a: v128, b: v128): v128 {
  return f32x4.add(total, f32x4.mul(a, b));
}

export function subtractProduct(total: v128, a: v128, b: v128): v128 {
  return f32x4.sub(total, f32x4.mul(a, b));
}

export function power(re: v128, im: v128): v128 {
  return addProduct(f32x4.mul(re, re), im, im);
}
