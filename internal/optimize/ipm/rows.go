package ipm

import "math"

// rowState has an entry for each row.
type rowState struct {
	multipliers, stiffness, pull []float64
	residual                     []float64 // what the step is to remove
}

// rowStep is the rows' part of a step.
type rowStep struct{ slacks, multipliers []float64 }

// rowKernels are the loops over all rows. Their vectors are padded to whole registers. A slack of 0
// marks an equality, as which the padding counts too.
type rowKernels struct {
	advance         func(out, from, by []float64, length, kept float64)
	stiffen         func(r *rowState, slacks []float64, spring float64)
	pull            func(r *rowState, slacks []float64, barrier float64)
	complete        func(r *rowState, slacks, changes []float64, d *rowStep) (growth, primal, dual float64)
	settle          func(slacks, rows []float64) (sum, worst, logs float64)
	moveMultipliers func(multipliers, steps, slacks []float64, m *dualMove)
}

// portable has the Go twins of the assembly.
var portable = rowKernels{advanceGo, stiffenGo, pullGo, completeGo, settleGo, moveMultipliersGo}

// kernels are the quickest that this processor runs.
var kernels = portable

// addScaled writes from + scale·by to out.
func addScaled(out, from []float64, scale float64, by []float64) {
	kernels.advance(out, from, by, scale, math.NaN()) // nothing is less than NaN
}

// advanceGo writes from + length·by to out, but no less than kept·from.
func advanceGo(out, from, by []float64, length, kept float64) {
	from, by = from[:len(out)], by[:len(out)]
	for i := range out {
		if out[i] = from[i] + length*by[i]; out[i] < kept*from[i] {
			out[i] = kept * from[i]
		}
	}
}

// stiffenGo gives an inequality the stiffness z/s, and an equality the spring's.
func stiffenGo(r *rowState, slacks []float64, spring float64) {
	stiffness, multipliers := r.stiffness[:len(slacks)], r.multipliers[:len(slacks)]
	for i, slack := range slacks {
		if stiffness[i] = spring; slack != 0 {
			stiffness[i] = multipliers[i] / slack
		}
	}
}

// pullGo finds the multipliers that the rows would have if the variables stayed.
//
// Linearising g = s and s·z = μ gives Δs = J·Δ + residual and
// z + Δz = μ/s − (z/s)·Δs, which is pull − stiffness·J·Δ.
func pullGo(r *rowState, slacks []float64, barrier float64) {
	n := len(slacks)
	pull, stiffness, residual, multipliers := r.pull[:n], r.stiffness[:n], r.residual[:n], r.multipliers[:n]
	for i, slack := range slacks {
		resting := multipliers[i]
		if slack != 0 {
			resting = barrier / slack
		}
		pull[i] = resting - stiffness[i]*residual[i]
	}
}

// completeGo finds a step's Δs and Δz from its J·Δ. Over the inequalities, it returns the sum of Δs/s,
// and the least of 0 and Δs/s, and of 0 and Δz/z.
func completeGo(r *rowState, slacks, changes []float64, d *rowStep) (growth, primal, dual float64) {
	n := len(slacks)
	pull, stiffness, residual, multipliers := r.pull[:n], r.stiffness[:n], r.residual[:n], r.multipliers[:n]
	changes, slackSteps, multiplierSteps := changes[:n], d.slacks[:n], d.multipliers[:n]
	for i, slack := range slacks {
		dz := pull[i] - stiffness[i]*changes[i] - multipliers[i]
		if multiplierSteps[i], slackSteps[i] = dz, 0; slack == 0 {
			continue
		}
		slackSteps[i] = changes[i] + residual[i]
		relative := slackSteps[i] / slack
		if growth += relative; relative < primal {
			primal = relative
		}
		if dz < dual*multipliers[i] {
			dual = dz / multipliers[i]
		}
	}
	return growth, primal, dual
}

// settleGo gives a slack its row's value unless that would halve it, so that the curvature of rows that are
// far from active does not count as a violation. It returns the sum and the most of |row − slack|, and Σ ln s.
func settleGo(slacks, rows []float64) (sum, worst, logs float64) {
	rows, product := rows[:len(slacks)], 1.0
	for i, slack := range slacks {
		if slack != 0 {
			if rows[i] > slack/2 {
				slack = rows[i]
				slacks[i] = slack
			}
			// One logarithm serves many slacks.
			if product *= slack; product < 1e-150 || product > 1e150 {
				logs, product = logs+math.Log(product), 1
			}
		}
		if miss := math.Abs(rows[i] - slack); miss != 0 {
			sum, worst = sum+miss, max(worst, miss)
		}
	}
	return sum, worst, logs + math.Log(product)
}

// dualMove is how far the multipliers go along their step.
type dualMove struct {
	length, equalityLength float64
	kept                   float64 // the share of an inequality's that is left at least
	least, most            float64 // of s·z
}

func moveMultipliersGo(multipliers, steps, slacks []float64, m *dualMove) {
	multipliers, steps = multipliers[:len(slacks)], steps[:len(slacks)]
	for i, slack := range slacks {
		if slack == 0 {
			multipliers[i] += m.equalityLength * steps[i]
			continue
		}
		z := multipliers[i] + m.length*steps[i]
		if z < m.kept*multipliers[i] {
			z = m.kept * multipliers[i]
		}
		if product := z * slack; product > m.most {
			z = m.most / slack
		} else if product < m.least {
			z = m.least / slack
		}
		multipliers[i] = z
	}
}
