package scenario

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/format/tree"
	"github.com/obca/obca/internal/model/builtin"
)

// Within returns the range from −limit to limit.
func Within(limit float64) Range { return Range{-limit, limit} }

// Limits has the limits of the ground vehicles, for the functions that make them. Each vehicle takes
// those that it has in a file, and a zero Range is left out.
type Limits struct {
	Speed, Accel      Range
	Steer, SteerRate  Range // of a car, a tricycle or an articulated vehicle
	YawRate, YawAccel Range // of a differential drive or an omni base
	VX, VY            Range // of an omni base, in place of Speed
}

func (l Limits) vehicle(model string, shape Shape, parameters map[string][]float64) Vehicle {
	v := Vehicle{Model: model, Shape: shape, Parameters: parameters}
	for key, r := range map[string]Range{
		"speed": l.Speed, "accel": l.Accel, "steer": l.Steer, "steer_rate": l.SteerRate, "yaw_rate": l.YawRate, "yaw_accel": l.YawAccel, "vx": l.VX, "vy": l.VY,
	} {
		if r != (Range{}) {
			put(&v.Limits, key, r)
		}
	}
	return v
}

// Car returns a car. The origin of its shape is the middle of its rear axle.
func Car(wheelbase float64, shape Shape, l Limits) Vehicle {
	return l.vehicle("car", shape, map[string][]float64{"wheelbase": {wheelbase}})
}

// Tricycle returns a forklift or a pallet truck. The origin of its shape is the middle of its fixed
// axle, and its steered wheel lies wheelbase ahead of that, or behind if that is negative.
func Tricycle(wheelbase float64, shape Shape, l Limits) Vehicle {
	return l.vehicle("tricycle", shape, map[string][]float64{"wheelbase": {wheelbase}})
}

// Articulated returns a vehicle that steers by a hinge. The lengths run from each axle to the hinge,
// and each shape has its origin on its axle.
func Articulated(frontLength, rearLength float64, front, rear Shape, l Limits) Vehicle {
	v := l.vehicle("articulated", front, map[string][]float64{"front_length": {frontLength}, "rear_length": {rearLength}})
	v.Attachments = map[string]Shape{"rear_shape": rear}
	return v
}

// DiffDrive returns a differential drive. The origin of its shape is the middle of its axle.
func DiffDrive(shape Shape, l Limits) Vehicle { return l.vehicle("diffdrive", shape, nil) }

// Omni returns a mecanum or swerve base.
func Omni(shape Shape, l Limits) Vehicle { return l.vehicle("omni", shape, nil) }

// SetTurningRadius sets the limit steer, so that the reference point's tightest circle has the
// given radius. Set the vehicle's lengths first. Its error is an [*Error].
func (v *Vehicle) SetTurningRadius(radius float64) error {
	spec, _ := builtin.Lookup(v.Model)
	if spec.Steer == nil {
		return fault("", "the model %s has no limit steer for a turning radius to stand for", text.Quote(v.Model))
	}
	if e := v.checkParameters(spec); e != nil {
		return e.under("vehicle")
	}
	if e := checkNotNegative(radius); e != nil {
		return e
	}
	steer := spec.Steer(v.values(), radius)
	limit := spec.Limits[slices.Index(limitKeys(spec), "steer")]
	if math.IsNaN(steer) || Within(steer).checkAs(limit) != nil {
		return fault("", "a turning radius of %g is too small: this %s would have to steer by a right angle or more", radius, v.Model)
	}
	put(&v.Limits, limit.Key, Within(steer))
	return nil
}

// Outline returns the box of a vehicle's body, which reaches rearOverhang behind the reference point.
func Outline(length, width, rearOverhang float64) Box {
	return Box{Min: []float64{-rearOverhang, -width / 2}, Max: []float64{length - rearOverhang, width / 2}}
}

// Footprint reads a footprint as Nav2 writes it, such as "[[0.3, 0.2], [0.3, -0.2], [-0.3, 0]]".
func Footprint(source string) (Polygon, error) {
	const wanted = "a footprint is three or more points, as in [[0.3, 0.2], [0.3, -0.2], [-0.3, 0]]"
	root, err := tree.ParseYAML(source)
	if err != nil {
		return nil, errors.New(wanted)
	}
	r := tree.Reader{Root: root}
	points := tree.Each(&r, root, "a list of points", r.Numbers)
	if e, ok := errors.AsType[*text.Error](r.Err()); ok {
		return nil, fmt.Errorf("%s: %s", e.Message, wanted)
	}
	if len(points) < 3 || slices.ContainsFunc(points, func(p []float64) bool { return len(p) != 2 }) {
		return nil, errors.New(wanted)
	}
	return points, nil
}
