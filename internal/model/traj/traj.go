package traj

import (
	"slices"
	"sort"
)

// Trajectory has N+1 increasing times from 0, N+1 states and N inputs.
// Each input is held until the next time.
type Trajectory struct {
	T    []float64
	X, U [][]float64
	// Marks has, in order, the knots at which a guess passes its route's via points, and then the one at
	// which its approach begins. The solver holds them there. The verifier does not read them.
	Marks []int
}

// New returns a trajectory of zeros with n intervals.
func New(n, states, inputs int) Trajectory {
	return Trajectory{T: make([]float64, n+1), X: Rows(n+1, states), U: Rows(n, inputs)}
}

// Rows returns n rows of zeros that share one allocation.
func Rows(n, width int) [][]float64 {
	rows, flat := make([][]float64, n), make([]float64, n*width)
	for i := range rows {
		rows[i] = flat[i*width : (i+1)*width : (i+1)*width]
	}
	return rows
}

// Duration is the last time.
func (t Trajectory) Duration() float64 { return t.T[len(t.T)-1] }

// Clone returns a deep copy.
func (t Trajectory) Clone() Trajectory {
	return Trajectory{T: slices.Clone(t.T), X: cloneRows(t.X), U: cloneRows(t.U), Marks: slices.Clone(t.Marks)}
}

func cloneRows(rows [][]float64) [][]float64 {
	flat, cloned := slices.Concat(rows...), make([][]float64, len(rows))
	for i, row := range rows {
		cloned[i], flat = flat[:len(row):len(row)], flat[len(row):]
	}
	return cloned
}

// Interval returns the index of the interval that holds the time, or of the
// nearest one. It is 0 if there are none.
func (t Trajectory) Interval(time float64) int {
	after := sort.Search(len(t.T), func(i int) bool { return t.T[i] > time })
	return max(0, min(after-1, len(t.T)-2))
}

// Interpolate writes the state at the time, linear between knots and held
// beyond the ends, to out.
func (t Trajectory) Interpolate(time float64, out []float64) {
	k := t.Interval(time)
	if len(t.T) == 1 || t.T[k+1] <= t.T[k] {
		copy(out, t.X[k])
		return
	}
	share := max(0, min(1, (time-t.T[k])/(t.T[k+1]-t.T[k])))
	for i, from := range t.X[k] {
		out[i] = from + share*(t.X[k+1][i]-from)
	}
}

// Section returns the part between two knots, with its own clock and no marks. It shares its rows.
func (t Trajectory) Section(from, to int) Trajectory {
	return Join(Trajectory{T: t.T[from : to+1], X: t.X[from : to+1], U: t.U[from:to]})
}

// Join returns trajectories one after the other, each of which starts where the one before ends. It shares their rows.
func Join(pieces ...Trajectory) Trajectory {
	whole := Trajectory{T: []float64{0}, X: pieces[0].X[:1:1]}
	for _, piece := range pieces {
		offset := whole.Duration() - piece.T[0]
		for _, time := range piece.T[1:] {
			whole.T = append(whole.T, offset+time)
		}
		for _, mark := range piece.Marks {
			whole.Marks = append(whole.Marks, len(whole.U)+mark)
		}
		whole.X, whole.U = append(whole.X, piece.X[1:]...), append(whole.U, piece.U...)
	}
	return whole
}

// StandingSpeed is the speed, in m/s, below which creeping does not count as a change of gear.
const StandingSpeed = 1e-3
