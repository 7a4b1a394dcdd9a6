package drive

import "github.com/obca/obca/internal/model/traj"

// weights is the tracker's cost. An error is counted in units, one of which costs 1 in each second: the
// root mean square displacement of the vehicle's corners in units of length, and each internal state and
// each input in a share of its scale.
type weights struct {
	*kinematics
	length float64   // m
	units  []float64 // of each state, then of each input
}

const (
	internalUnit, inputUnit = 0.15, 0.25
	// An error at the end of a reference counts as if it lasted this many seconds.
	finalSeconds = 3
)

func newWeights(k *kinematics, length float64) *weights {
	w := &weights{kinematics: k, length: length}
	for i, scale := range k.Scale {
		switch {
		case i >= k.n:
			scale *= inputUnit
		case k.Internal[i]:
			scale *= internalUnit
		default:
			scale *= length / k.Size
		}
		w.units = append(w.units, scale)
	}
	return w
}

// addRunningCost adds the Hessian, over the state or over the state and the input, of some seconds near x.
func (w *weights) addRunningCost(h matrix, x []float64, seconds float64) {
	corners := w.cornerJacobian(x)
	h.addTransposedProduct(seconds/square(w.length)/float64(len(corners)/2), corners, corners)
	for i := range h {
		if i >= w.n || w.Internal[i] {
			h[i][i] += seconds / square(w.units[i])
		}
	}
}

// costToGo runs the Riccati recursion back along a motion. With it as the terminal cost, a short horizon
// steers as if it saw the whole manoeuvre, which a trailer in reverse needs.
func (w *weights) costToGo(t traj.Trajectory) []matrix {
	n, last := w.n, len(t.U)
	rows, all := newMatrix(n*len(t.X), n), make([]matrix, len(t.X))
	for i := range all {
		all[i] = rows[i*n : (i+1)*n]
	}
	w.addRunningCost(all[last], t.X[last], finalSeconds)
	h, product, x := newMatrix(n+w.m, n+w.m), newMatrix(n, n+w.m), make([]float64, n)
	for i := last - 1; i >= 0; i-- {
		seconds := t.T[i+1] - t.T[i]
		copy(x, t.X[i])
		jacobian := w.linearize(x, t.U[i], seconds)
		product.clear()
		product.addProduct(1, all[i+1], jacobian)
		h.clear()
		h.addTransposedProduct(1, jacobian, product)
		w.addRunningCost(h, t.X[i], seconds)
		h.eliminate(n)
		for a, row := range all[i] {
			for b := range row {
				row[b] = (h[a][b] + h[b][a]) / 2
			}
		}
	}
	return all
}
