package cluster

import (
	"context"
	"math/bits"
	"sort"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world/index"
)

// Split sorts solids along a Morton curve, in time proportional to their number, and cuts that into
// clusters. kindOf has each one's place in kinds, or is nil if there is only one kind.
// It takes over the slices, and drops repeats. The only error is that of the context.
func Split(ctx context.Context, centres []geom.Vec, kindOf []int32, kinds []Kind) ([]Cluster, error) {
	s := splitter{ctx: ctx, all: Cluster{Centres: centres, kindOf: kindOf, kinds: kinds}}
	if len(centres) > MaxSize {
		s.keys, s.spare = make([]uint64, len(centres)), make([]uint64, len(centres))
	}
	s.sortAndCut(0, len(centres))
	return s.clusters, ctx.Err()
}

type splitter struct {
	ctx         context.Context
	all         Cluster
	keys, spare []uint64 // a Morton code in the high half, and in the low half the solid's place before sorting
	clusters    []Cluster
}

// axisBits is the resolution of a Morton code. Solids that share one are sorted again, by finer codes.
const axisBits = 10

func (s *splitter) sortAndCut(from, to int) {
	if to-from <= MaxSize {
		s.emit(from, to)
		return
	}
	if s.ctx.Err() != nil {
		return
	}
	box := around(s.all.Centres[from:to])
	size := box.Hi.Sub(box.Lo)
	scale := (1<<axisBits - 0.5) / max(size.X, size.Y, size.Z)
	if !(scale < 1e300) { // they coincide, and no code parts them
		for ; from < to; from += MaxSize {
			s.emit(from, min(from+MaxSize, to))
		}
		return
	}
	for i := from; i < to; i++ {
		p := s.all.Centres[i].Sub(box.Lo).Scale(scale)
		s.keys[i] = (spread(p.X)|spread(p.Y)<<1|spread(p.Z)<<2)<<32 | uint64(i)
	}
	s.sort(from, to)
	s.cut(from, s.dropRepeats(from, to))
}

func around(points []geom.Vec) index.Box {
	lo, hi := points[0], points[0]
	widen := func(lo, hi *float64, v float64) { // min and max take much longer, for their care of NaN
		if v < *lo {
			*lo = v
		} else if v > *hi {
			*hi = v
		}
	}
	for _, p := range points {
		widen(&lo.X, &hi.X, p.X)
		widen(&lo.Y, &hi.Y, p.Y)
		widen(&lo.Z, &hi.Z, p.Z)
	}
	return index.Box{Lo: lo, Hi: hi}
}

// spread puts two zeros after each bit of a coordinate's whole part.
func spread(coordinate float64) uint64 {
	v := uint64(int32(coordinate))
	v = (v | v<<16) & 0x030000ff
	v = (v | v<<8) & 0x0300f00f
	v = (v | v<<4) & 0x030c30c3
	return (v | v<<2) & 0x09249249
}

// sort is a radix sort of the keys, after which the solids are put in their order.
func (s *splitter) sort(from, to int) {
	const digitBits = 8
	keys, spare := s.keys[from:to], s.spare[from:to]
	for shift := 32; shift < 64; shift += digitBits { // an even number of passes ends in s.keys
		var next [1 << digitBits]int
		for _, key := range keys {
			next[uint8(key>>shift)]++
		}
		for digit, sum := 0, 0; digit < len(next); digit++ {
			next[digit], sum = sum, sum+next[digit]
		}
		for _, key := range keys {
			spare[next[uint8(key>>shift)]] = key
			next[uint8(key>>shift)]++
		}
		keys, spare = spare, keys
	}
	permute(s.all.Centres, from, keys)
	if s.all.kindOf != nil {
		permute(s.all.kindOf, from, keys)
	}
}

func permute[T any](values []T, from int, keys []uint64) {
	sorted := make([]T, len(keys))
	for i, key := range keys {
		sorted[i] = values[uint32(key)]
	}
	copy(values[from:], sorted)
}

// dropRepeats returns the new end. A projected cloud has each point many times.
func (s *splitter) dropRepeats(from, to int) int {
	centres, last := s.all.Centres, from
	if s.all.kindOf != nil {
		return to
	}
	for i := from + 1; i < to; i++ {
		if centres[i] != centres[last] {
			last++
			centres[last], s.keys[last] = centres[i], s.keys[i]
		}
	}
	return last + 1
}

// cut halves sorted solids at the highest bit in which their codes differ.
func (s *splitter) cut(from, to int) {
	differ := (s.keys[from] ^ s.keys[to-1]) >> 32
	if to-from <= MaxSize || differ == 0 {
		s.sortAndCut(from, to)
		return
	}
	bit := 31 + bits.Len64(differ)
	middle := from + sort.Search(to-from, func(i int) bool { return s.keys[from+i]>>bit&1 == 1 })
	s.cut(from, middle)
	s.cut(middle, to)
}

func (s *splitter) emit(from, to int) {
	if from == to {
		return
	}
	c := Cluster{Centres: s.all.Centres[from:to:to], kinds: s.all.kinds}
	if s.all.kindOf == nil {
		box, extent := around(c.Centres), c.kinds[0].Extent
		c.Box = index.Box{Lo: box.Lo.Sub(extent), Hi: box.Hi.Add(extent)}
	} else {
		c.kindOf, c.Box = s.all.kindOf[from:to:to], index.Empty()
		for i := range c.Centres {
			c.Box = c.Box.Union(c.BoxOf(i))
		}
	}
	s.clusters = append(s.clusters, c)
}
