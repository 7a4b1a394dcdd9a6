// Package simd holds the vector kernels that dominate the solver's profile.
//
// On arm64, and on amd64 with AVX2 and FMA, found at run time, they are assembly. Elsewhere,
// and with the build tag purego, their Go twins run. The two differ by rounding.
package simd
