package ocp

import (
	"github.com/obca/obca/internal/model/sym"
	"github.com/obca/obca/internal/model/tape"
	"github.com/obca/obca/internal/simd"
)

// kernel is a vector function of z and some parameters, with the nonzeros of
// its Jacobian and of the Hessian of a weighted sum of its outputs.
type kernel struct {
	outputs int
	// values takes z and the parameters. derivatives takes the outputs'
	// weights as well, and gives the Jacobian's nonzeros, then the Hessian's.
	values, derivatives *tape.Batch
	// jacobian holds the nonzeros by output; those of output i start at rowStart[i].
	jacobian, hessian []position
	rowStart          []int
}

type position struct{ row, column int }

func newKernel(g *sym.Graph, z, outputs []sym.Expr) *kernel {
	k := &kernel{outputs: len(outputs), values: tape.NewBatch(g, outputs)}
	var sum sym.Expr
	for i, weight := range g.Inputs(len(outputs)) {
		sum = sum.Add(weight.Mul(outputs[i]))
	}
	gradient := g.Gradient(sum, z)

	columns := make([][]sym.Expr, len(z)) // the outputs' derivatives, then the lower triangle's
	for j := range z {
		columns[j] = g.Partial(append(outputs[:len(outputs):len(outputs)], gradient[:j+1]...), z[j])
	}
	var nonzeros []sym.Expr
	for i := range outputs {
		k.rowStart = append(k.rowStart, len(nonzeros))
		for j, column := range columns {
			if !column[i].IsZero() {
				k.jacobian, nonzeros = append(k.jacobian, position{i, j}), append(nonzeros, column[i])
			}
		}
	}
	k.rowStart = append(k.rowStart, len(nonzeros))
	for j, column := range columns {
		for i, entry := range column[len(outputs):] {
			if !entry.IsZero() {
				k.hessian, nonzeros = append(k.hessian, position{j, i}), append(nonzeros, entry)
			}
		}
	}
	k.derivatives = tape.NewBatch(g, nonzeros)
	return k
}

// registers is the scratch memory of one tape.
type registers struct{ all, in, out []simd.Register }

func (r *registers) attach(t *tape.Batch) { r.all, r.in, r.out = t.Registers(r.all) }

// put writes values to one lane of the inputs from first on, and returns the next input.
func (r *registers) put(first, lane int, values []float64) int {
	in := r.in[first : first+len(values)]
	for i, v := range values {
		in[i][lane%simd.Lanes] = v
	}
	return first + len(values)
}

// get reads one lane of the outputs from first on, and returns the next output.
func (r *registers) get(first, lane int, values []float64) int {
	out := r.out[first : first+len(values)]
	for i := range values {
		values[i] = out[i][lane%simd.Lanes]
	}
	return first + len(values)
}

// getJacobian reads the rows of the outputs from first on, and returns the next output.
func (k *kernel) getJacobian(r *registers, first, lane int, m *simd.Matrix) int {
	begin, end := k.rowStart[first], k.rowStart[first+m.Rows]
	out := r.out[begin:end]
	for i, at := range k.jacobian[begin:end] {
		m.Data[(at.row-first)*m.Stride+at.column] = out[i][lane%simd.Lanes]
	}
	return first + m.Rows
}

func (k *kernel) addHessian(r *registers, lane int, m *simd.Matrix) {
	out := r.out[len(k.jacobian):][:len(k.hessian)]
	for i, at := range k.hessian {
		sum := m.Data[at.row*m.Stride+at.column] + out[i][lane%simd.Lanes]
		m.Data[at.row*m.Stride+at.column], m.Data[at.column*m.Stride+at.row] = sum, sum
	}
}
