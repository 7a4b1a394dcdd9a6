package track

import (
	"context"
	"math"
	"slices"
)

const (
	mostIterations, mostActiveSets = 30, 8
	// A round ends when a step lowers the sum of squares by less than this share.
	leastProgress = 1e-2
	// The damping of the Levenberg-Marquardt method stays between these.
	leastDamping, mostDamping = 1e-4, 1e9
	// differenceStep is the relative step of a forward difference: about the root of the rounding error.
	differenceStep = 1e-8
)

// descend lowers the sum of squares until it settles or done reports true, and returns it.
func (f *fit) descend(ctx context.Context, done func() bool) float64 {
	from := slices.Clone(f.z)
	cost, damping := f.squares(ctx, nil), 1.0
	for i := 0; i < mostIterations && damping < mostDamping && ctx.Err() == nil && !done(); i++ {
		copy(from, f.z)
		lower, length := f.searchLine(ctx, from, f.step(ctx, damping), cost)
		if length < 1 {
			damping *= 2 / max(math.Sqrt(length), 0.1)
		} else if damping = max(damping/10, leastDamping); lower > cost*(1-leastProgress) {
			return lower
		}
		cost = lower
	}
	return cost
}

// step minimises the linearised residuals. A limit has a residual only where it is broken, so the step
// is found again with those that it would break, until they are the ones that it does.
func (f *fit) step(ctx context.Context, damping float64) (step []float64) {
	f.smooth.reset()
	f.squares(ctx, f.smooth)
	next := make([]float64, len(f.z))
	over := make([]float64, len(f.limitValues)) // as the last step left it
	for round := 0; round < mostActiveSets && ctx.Err() == nil; round++ {
		f.equations.copy(f.smooth)
		changed := round == 0
		for j, value := range f.limitValues {
			k, l, slopes := j/len(f.limits), &f.limits[j%len(f.limits)], f.limitSlopes[j*f.width:][:f.width]
			change := 0.0
			for i, slope := range slopes {
				change += slope * next[k*f.width+i]
			}
			was := over[j]
			if over[j] = l.over(value+change, f.times[k]); over[j] != 0 {
				f.equations.add(over[j]-change, k*f.width, slopes, f.firmness/l.doubt)
			}
			changed = changed || (was == 0) != (over[j] == 0)
		}
		if !changed {
			break
		}
		if step = f.equations.solve(damping, next); step == nil {
			break
		}
	}
	return step
}

// searchLine moves along the step, which may be nil, by the first of 1, ½, ¼… of it that lowers the cost.
func (f *fit) searchLine(ctx context.Context, from, step []float64, cost float64) (lower, length float64) {
	const shortest = 1.0 / 64
	for length = 1; step != nil && length >= shortest; length /= 2 {
		for i := range step {
			f.z[i] = from[i] + length*step[i]
		}
		if lower = f.squares(ctx, nil); lower <= cost {
			return lower, length
		}
	}
	copy(f.z, from)
	return cost, 0
}

// squares returns the sum of the squared residuals, Unless the equations are nil,
// it adds to them all but those of the limits, whose values and slopes it keeps.
func (f *fit) squares(ctx context.Context, equations *normalEquations) (sum float64) {
	row := make([]float64, f.width+f.states) // the derivatives by a knot's variables and the next knot's states
	add := func(knot int, residual float64) {
		if sum += residual * residual; equations != nil {
			equations.add(residual, knot*f.width, row, 1)
			clear(row)
		}
	}
	for _, s := range f.sightings {
		row[s.state], row[f.width+s.state] = (1-s.share)/s.tolerance, s.share/s.tolerance
		add(s.knot, (f.stateAt(s.knot, s.share, s.state)-s.value)/s.tolerance)
	}
	outputs := f.states + len(f.limits)
	values, slopes := make([]float64, outputs), make([]float64, outputs*f.width)
	slope := func(output int, weight float64) {
		for j := 0; j < f.width && equations != nil; j++ {
			row[j] = weight * slopes[j*outputs+output]
		}
	}
	for k := 0; k < len(f.times) && ctx.Err() == nil; k++ {
		if f.predict(k, f.at(k), values); equations != nil {
			f.differentiate(k, values, slopes)
		}
		for i := 0; i < f.states && k < len(f.travel); i++ {
			weight := 1 / f.leakAllowed(k, i, f.looseness)
			slope(i, weight)
			row[f.width+i] = -weight
			add(k, weight*(values[i]-f.at(k + 1)[i]))
		}
		for i := range f.limits {
			residual := f.limits[i].over(values[f.states+i], f.times[k]) * f.firmness / f.limits[i].doubt
			if sum += residual * residual; equations != nil {
				j := k*len(f.limits) + i
				slope(f.states+i, 1)
				f.limitValues[j] = values[f.states+i]
				copy(f.limitSlopes[j*f.width:], row[:f.width])
				clear(row)
			}
		}
		// Of the motions that fit, prefer the gentlest. This is too weak to pull one off the rows.
		for i, input := range f.w.Model.Inputs {
			weight := min(f.firmness, 1) * math.Sqrt(usualStep) / max(f.sizes[f.states+i], 1)
			row[f.states+i] = weight
			add(k, weight*(f.at(k)[f.states+i]-input.Rest))
		}
	}
	return sum
}

// differentiate writes the derivatives of predict's values, those by one variable after those by another.
func (f *fit) differentiate(knot int, values, slopes []float64) {
	z := f.at(knot)
	for j, was := range z {
		z[j] += differenceStep * max(1, math.Abs(was))
		column, step := slopes[j*len(values):][:len(values)], z[j]-was
		copy(column, values)
		f.predict(knot, z, column)
		for i := range column {
			column[i] = (column[i] - values[i]) / step
		}
		z[j] = was
	}
}
