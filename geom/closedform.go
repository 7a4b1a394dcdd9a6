package geom

import "math"

// closedForm is a set {center + axes·z}, where z ranges over the unit p-norm
// ball or, for a cylinder, over the unit p-norm disc times [−1, 1].
type closedForm struct {
	center   Vec
	axes     Mat
	p        float64
	cylinder bool
}

func (f *closedForm) support(d Vec) Vec {
	w := f.axes.transposeTimes(d)
	if f.cylinder {
		z := unitBallSupport(Vec{w.X, w.Y, 0}, f.p)
		z.Z = math.Copysign(1, w.Z)
		return f.center.Add(f.axes.times(z))
	}
	return f.center.Add(f.axes.times(unitBallSupport(w, f.p)))
}

// closedFormOf recognises a bounded set with an interior that is one p-order
// cone of constant radius, alone or between two parallel planes. It returns nil
// for any other.
func closedFormOf(dim int, c Conic) *closedForm {
	var f closedForm
	var rows, caps []halfspace // z[i] = rows[i].normal·y − rows[i].offset
	first := 0
	for _, cone := range c.Cones {
		a, b := c.A[first:first+cone.Size], c.B[first:first+cone.Size]
		first += cone.Size
		if cone.P != 0 && (rows != nil || a[0] != (Vec{})) {
			return nil
		}
		for i := range a {
			switch length := a[i].Norm(); {
			case cone.P == 0 && length > 0:
				caps = append(caps, halfspace{a[i].Unit(), b[i] / length})
			case cone.P != 0 && i > 0:
				f.p = cone.P
				rows = append(rows, halfspace{a[i].Scale(1 / b[0]), b[i] / b[0]})
			}
		}
	}
	switch {
	case len(rows) == dim && len(caps) == 0:
		rows = append(rows, halfspace{normal: axis(2)}) // the third row of a planar set
	case dim == 3 && len(rows) == 2 && len(caps) == 2 && caps[0].normal.Add(caps[1].normal).Norm() <= roundoff:
		half := (caps[0].offset + caps[1].offset) / 2
		rows = append(rows, halfspace{caps[0].normal.Scale(1 / half), caps[0].offset/half - 1})
		f.cylinder = true
	default:
		return nil
	}
	f.axes = Mat{rows[0].normal, rows[1].normal, rows[2].normal}.dual()
	f.center = f.axes.times(Vec{rows[0].offset, rows[1].offset, rows[2].offset})
	if dim == 2 {
		f.axes.Z = Vec{}
	}
	return &f
}
