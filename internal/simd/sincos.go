package simd

import "math"

const (
	// Adding 1.5·2⁵² rounds to a whole number, and leaves that in the low bits.
	rounder = 0x1.8p52
	// π/2 is split so that its head's product is exact (Cody and Waite), for angles below reducible.
	quarterHead, reducible = 0x1.921fb544p0, 1e5
)

// Sincos is math.Sincos to within 1e-15, without its branches on the quadrant,
// which headings take at random.
func Sincos(x float64) (sin, cos float64) {
	if !(x > -reducible && x < reducible) {
		return math.Sincos(x)
	}
	rounded := float64(x*(2/math.Pi)) + rounder
	quadrant, turns := math.Float64bits(rounded), rounded-rounder
	r := x - turns*quarterHead - turns*(math.Pi/2-quarterHead)

	// Taylor's series on |r| ≤ π/4, in halves that can be summed side by side.
	z := r * r
	zz := z * z
	z4 := zz * zz
	s := -1.0/6 + z*(1.0/120) + zz*(-1.0/5040+z*(1.0/362880)) + z4*(-1.0/39916800+z*(1.0/6227020800)-zz*(1.0/1307674368000))
	c := -1.0/2 + z*(1.0/24) + zz*(-1.0/720+z*(1.0/40320)) + z4*(-1.0/3628800+z*(1.0/479001600)+zz*(-1.0/87178291200+z*(1.0/20922789888000)))
	both := [2]uint64{math.Float64bits(r + r*z*s), math.Float64bits(1 + z*c)}
	return math.Float64frombits(both[quadrant&1] ^ quadrant&2<<62), math.Float64frombits(both[^quadrant&1] ^ (quadrant+1)&2<<62)
}

// SincosLanes is Sincos in the first lanes, and may spoil the others. A result may be the angle's register.
func SincosLanes(sin, cos, angle *Register, lanes int) {
	sincosLanes(sin, cos, angle, min(lanes, Lanes))
}

func sincosLanesGo(sin, cos, angle *Register, lanes int) {
	for i, x := range angle[:lanes] {
		sin[i], cos[i] = Sincos(x)
	}
}
