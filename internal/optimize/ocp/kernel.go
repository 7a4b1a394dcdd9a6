package ocp

import (
	"github.com/obca/obca/internal/model/sym"
	"github.com/obca/obca/internal/model/tape"
	"github.com/obca/obca/internal/simd"
)

// kernel is a vector function of z and some parameters, with the nonzeros of
// its Jacobian and of the Hessian of a weighted sum of its outputs.
type kernel struct {
	// values takes z and the parameters. derivatives takes the outputs'
	// weights as well, and gives the Jacobian's nonzeros, then the Hessian's.
	values, derivatives *tape.Batch
	// jacobian has the nonzeros' places in a matrix of all outputs; those of output i start at rowStart[i].
	jacobian []uint32
	rowStart []int
	hessian  [][2]uint32 // a nonzero's place, and its mirror image's
	stride   int
}

func newKernel(g *sym.Graph, z, outputs []sym.Expr) *kernel {
	k := &kernel{values: tape.NewBatch(g, outputs), stride: simd.Pad(len(z))}
	var sum sym.Expr
	for i, weight := range g.Inputs(len(outputs)) {
		sum = sum.Add(weight.Mul(outputs[i]))
	}
	var partials []tape.Partial
	k.derivatives, partials = tape.NewPartials(g, outputs, g.Gradient(sum, z))
	k.jacobian, k.rowStart = make([]uint32, 0, len(partials)), make([]int, len(outputs)+1)
	for _, p := range partials {
		if row := p.Function - len(outputs); row >= 0 {
			k.hessian = append(k.hessian, [2]uint32{uint32(row*k.stride + p.Input), uint32(p.Input*k.stride + row)})
		} else {
			k.jacobian = append(k.jacobian, uint32(p.Function*k.stride+p.Input))
			k.rowStart[p.Function+1]++
		}
	}
	for i := range outputs {
		k.rowStart[i+1] += k.rowStart[i]
	}
	return k
}

// registers is the scratch memory of one tape.
type registers struct{ all, in, out []simd.Register }

func (r *registers) attach(t *tape.Batch) { r.all, r.in, r.out = t.Registers(r.all) }

// put writes values to one lane of the inputs from first on, and returns the next input.
func (r *registers) put(first, lane int, values []float64) int {
	in := r.in[first : first+len(values)]
	for i, v := range values {
		in[i][uint(lane)%simd.Lanes] = v
	}
	return first + len(values)
}

// get reads one lane of the outputs from first on, and returns the next output.
func (r *registers) get(first, lane int, values []float64) int {
	out := r.out[first : first+len(values)]
	for i := range values {
		values[i] = out[i][uint(lane)%simd.Lanes]
	}
	return first + len(values)
}

// getJacobian reads so many rows of the outputs from first on, and returns the next output.
func (k *kernel) getJacobian(r *registers, first, rows, lane int, matrix []float64) int {
	begin, end := k.rowStart[first], k.rowStart[first+rows]
	scatter(matrix, k.jacobian[begin:end], uint32(first*k.stride), r.out[begin:end], uint(lane))
	return first + rows
}

// scatter is kept apart so that its loop has all its values in registers.
//
//go:noinline
func scatter(matrix []float64, places []uint32, origin uint32, from []simd.Register, lane uint) {
	from, lane = from[:len(places)], lane%simd.Lanes
	for i, at := range places {
		matrix[at-origin] = from[i][lane]
	}
}

func (k *kernel) addHessian(r *registers, lane int, matrix []float64) {
	out, own := r.out[len(k.jacobian):][:len(k.hessian)], uint(lane)%simd.Lanes
	for i := range k.hessian {
		at := &k.hessian[i]
		sum := matrix[at[0]] + out[i][own]
		matrix[at[0]], matrix[at[1]] = sum, sum
	}
}
