package drive

import (
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/dynamics"
)

// kinematics computes with a Vehicle. It serves one goroutine, and what it returns is valid until the next call.
type kinematics struct {
	*Vehicle
	*dynamics.Evaluator
	poses, other []geom.Pose
	slopes       [][]geom.Pose // the derivative of each body's pose, by each state
	z, next      []float64
	transition   matrix
	cornerSlopes matrix
}

// differenceShare is the step of a forward difference, as a share of the variable's scale.
const differenceShare = 1e-6

func (v *Vehicle) kinematics() *kinematics {
	bodies := len(v.corners)
	k := &kinematics{
		Vehicle: v, Evaluator: v.world.System.Evaluator(), poses: make([]geom.Pose, bodies), other: make([]geom.Pose, bodies),
		z: make([]float64, v.n+v.m), next: make([]float64, v.n),
		transition: newMatrix(v.n, v.n+v.m), cornerSlopes: newMatrix(2*bodies*len(v.corners[0]), v.n),
	}
	for range v.n {
		k.slopes = append(k.slopes, make([]geom.Pose, bodies))
	}
	return k
}

// advance moves x on by some seconds.
func (k *kinematics) advance(x, u []float64, seconds float64) {
	k.Advance(x, u, seconds, int(seconds/k.longestStep)+1, x)
}

// linearize advances x, and returns the new state's Jacobian by the old state and the input.
func (k *kinematics) linearize(x, u []float64, seconds float64) matrix {
	copy(k.z, x)
	copy(k.z[k.n:], u)
	k.advance(x, u, seconds)
	for j, value := range k.z {
		step := differenceShare * k.Scale[j]
		k.z[j] += step
		copy(k.next, k.z)
		k.advance(k.next, k.z[k.n:], seconds)
		for i, reached := range k.next {
			k.transition[i][j] = (reached - x[i]) / step
		}
		k.z[j] = value
	}
	return k.transition
}

func (k *kinematics) posesAt(x []float64) []geom.Pose {
	k.Poses(x, k.poses)
	return k.poses
}

// differentiatePoses sets the poses at x and their slopes. A slope's Apply gives that of a point of the body.
func (k *kinematics) differentiatePoses(x []float64) {
	k.posesAt(x)
	copy(k.next, x)
	for i, slopes := range k.slopes {
		step := differenceShare * k.Scale[i]
		k.next[i] += step
		k.Poses(k.next, slopes)
		k.next[i] = x[i]
		for b, pose := range k.poses {
			s := &slopes[b]
			s.T, s.R.X, s.R.Y = s.T.Sub(pose.T).Scale(1/step), s.R.X.Sub(pose.R.X).Scale(1/step), s.R.Y.Sub(pose.R.Y).Scale(1/step)
		}
	}
}

// cornerJacobian has two rows for each corner of each body: the slopes of its x and y by the states.
func (k *kinematics) cornerJacobian(x []float64) matrix {
	k.differentiatePoses(x)
	row := 0
	for b, corners := range k.corners {
		for _, corner := range corners {
			for i, slopes := range k.slopes {
				slope := slopes[b].Apply(corner)
				k.cornerSlopes[row][i], k.cornerSlopes[row+1][i] = slope.X, slope.Y
			}
			row += 2
		}
	}
	return k.cornerSlopes
}

// apart is how far any corner of the vehicle at x is from the same corner at y.
func (k *kinematics) apart(x, y []float64) (metres float64) {
	k.Poses(y, k.other)
	for b, pose := range k.posesAt(x) {
		for _, corner := range k.corners[b] {
			metres = max(metres, pose.Apply(corner).Sub(k.other[b].Apply(corner)).Norm())
		}
	}
	return metres
}

// spread is the greatest standard deviation of any corner in any direction, for a state with this covariance.
func (k *kinematics) spread(x []float64, covariance matrix) (metres float64) {
	jacobian := k.cornerJacobian(x)
	for row := 0; row < len(jacobian); row += 2 {
		var xx, xy, yy float64
		for i := range k.n {
			alongX, alongY := dot(jacobian[row], covariance[i]), dot(jacobian[row+1], covariance[i])
			xx, xy, yy = xx+jacobian[row][i]*alongX, xy+jacobian[row][i]*alongY, yy+jacobian[row+1][i]*alongY
		}
		metres = max(metres, math.Sqrt((xx+yy)/2+math.Hypot((xx-yy)/2, xy)))
	}
	return metres
}
