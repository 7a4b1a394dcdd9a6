package geom

import (
	"errors"
	"math"
	"math/rand/v2"
)

var (
	errEmpty     = errors.New("the set is empty: no point meets all of its constraints")
	errUnbounded = errors.New("the set is unbounded: its constraints leave a direction open")
)

const (
	// parallelSine is the sine of the angle below which directions are parallel.
	parallelSine = 1e-11
	// rowTolerance is the violation that a row forgives, as a share of the
	// magnitude of the numbers in it.
	rowTolerance = 1e-13
)

// halfspace is the set normal·y ≤ offset, with a unit normal.
type halfspace struct {
	normal Vec
	offset float64
}

// NewHalfspaces returns the polytope a[i]·y ≤ b[i]. Rows need not be unit
// vectors, and may be repeated or redundant. It is an error if the set is empty
// or unbounded; a flat set is allowed.
func NewHalfspaces(dim int, a []Vec, b []float64) (*Polytope, error) {
	if err := checkRows(dim, a, b); err != nil {
		return nil, err
	}
	var rows []halfspace
	for i, normal := range a {
		if length := normal.Norm(); length > 0 {
			rows = append(rows, halfspace{normal.Unit(), b[i] / length})
		} else if b[i] < 0 {
			return nil, errEmpty
		}
	}
	corners, err := cornersOf(dim, rows)
	if err != nil {
		return nil, err
	}
	return NewPolytope(dim, corners, 0)
}

// cornersOf returns the ends of every edge of an intersection of halfspaces. An
// edge is what the other rows leave of the line in which two boundaries meet.
func cornersOf(dim int, rows []halfspace) ([]Vec, error) {
	// In a mixed order, a few rows are enough to rule out most lines.
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
	var corners []Vec
	lines := 0
	for i, first := range rows {
		partners := rows[:i]
		if dim == 2 {
			partners = []halfspace{{normal: axis(2)}}
		}
		for _, second := range partners {
			point, along, ok := meet(first, second)
			if !ok {
				continue
			}
			lines++
			lo, hi, ok := clipLine(point, along, rows)
			if !ok {
				continue
			}
			if math.IsInf(hi-lo, 0) {
				return nil, errUnbounded
			}
			corners = append(corners, point.step(lo, along), point.step(hi, along))
		}
	}
	if len(corners) > 0 {
		return corners, nil
	}
	if lines == 0 && slabHasPoints(rows) {
		return nil, errUnbounded
	}
	return nil, errEmpty
}

// slabHasPoints reports whether some point meets rows that are all parallel.
func slabHasPoints(rows []halfspace) bool {
	if len(rows) == 0 {
		return true
	}
	_, _, ok := clipLine(Vec{}, rows[0].normal, rows)
	return ok
}

// meet returns the line that two boundaries share, unless they are parallel.
func meet(g, h halfspace) (point, along Vec, ok bool) {
	across := h.normal.reject(g.normal).reject(g.normal)
	sine := across.Norm()
	if sine <= parallelSine {
		return point, along, false
	}
	across = across.Scale(1 / sine)
	point = g.normal.Scale(g.offset)
	return point.step((h.offset-h.normal.Dot(point))/sine, across), g.normal.Cross(across), true
}

// clipLine returns the range of t in which point + t·along meets every row.
func clipLine(point, along Vec, rows []halfspace) (lo, hi float64, ok bool) {
	lo, hi = math.Inf(-1), math.Inf(1)
	size := point.maxAbs()
	for _, row := range rows {
		slope, slack := row.normal.Dot(along), row.offset-row.normal.Dot(point)
		forgiven := rowTolerance * (size + math.Abs(row.offset))
		switch {
		case math.Abs(slope) <= parallelSine:
			if slack < -forgiven {
				return 0, 0, false
			}
		case slope > 0:
			if slope*lo > slack+forgiven {
				return 0, 0, false
			}
			hi = max(lo, min(hi, slack/slope))
		default:
			if slope*hi > slack+forgiven {
				return 0, 0, false
			}
			lo = min(hi, max(lo, slack/slope))
		}
	}
	return lo, hi, true
}
