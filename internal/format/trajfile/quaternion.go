package trajfile

import (
	"errors"
	"math"
	"slices"

	"github.com/obca/obca/internal/model/builtin"
)

var quaternion = []string{"qx", "qy", "qz", "qw"}

// attitude lists the states that a quaternion gives, in the order of eulerAngles.
var attitude = []string{"yaw", "roll", "pitch"}

// hasQuaternion reports whether the attitude is to come from a quaternion. A turn about z needs only qz and qw.
func (l layout) hasQuaternion(spec builtin.Spec) bool {
	knownOrder := spec.Dim == 2 || !isCustom(spec)
	return knownOrder && slices.Contains(spec.States, "yaw") && !l.has("yaw") && l.has("qz") && l.has("qw")
}

// eulerAngles splits the rotation of a quaternion x, y, z, w as the vehicles do: Rz(yaw)·Rx(roll)·Ry(pitch).
// In the plane, the yaw is the direction of the body's x axis.
func eulerAngles(q []float64, dim int) ([3]float64, error) {
	x, y, z, w := q[0], q[1], q[2], q[3]
	const roughlyUnit = 0.05 // passes two decimals, but not a column that is missing or means something else
	square := x*x + y*y + z*z + w*w
	if math.Abs(square-1) > roughlyUnit {
		return [3]float64{}, errors.New("the quaternion's length is not 1")
	}
	if dim == 2 {
		return [3]float64{math.Atan2(2*(x*y+w*z), w*w+x*x-y*y-z*z)}, nil
	}
	return [3]float64{
		math.Atan2(2*(w*z-x*y), w*w-x*x+y*y-z*z),
		math.Asin(max(-1, min(1, 2*(y*z+w*x)/square))),
		math.Atan2(2*(w*y-x*z), w*w-x*x-y*y+z*z),
	}, nil
}
