package simd

// Width is the count of numbers in a vector register.
const Width = 4

// Pad rounds n up to whole vector registers.
func Pad(n int) int { return (n + Width - 1) &^ (Width - 1) }

// Matrix is stored by rows. Stride, the length of a row, is a multiple of
// Width, and the kernels work on whole rows, padding included.
type Matrix struct {
	Data         []float64
	Rows, Stride int
}

// Row returns row i with its padding.
func (m *Matrix) Row(i int) []float64 { return m.Data[i*m.Stride : (i+1)*m.Stride] }

// AddTMul adds scale·aᵀ·b to c. It uses the first a.Rows rows of b, and the
// first Pad(c.Rows) columns of a and c.Stride columns of b. c must have storage
// for Pad(c.Rows) rows.
func AddTMul(c *Matrix, scale float64, a, b *Matrix) {
	rows, depth := Pad(c.Rows), a.Rows
	if depth == 0 || rows == 0 {
		return
	}
	_, _, _ = c.Data[rows*c.Stride-1], a.Data[(depth-1)*a.Stride+rows-1], b.Data[(depth-1)*b.Stride+c.Stride-1]
	addTMul(c, scale, a, b)
}

func addTMulGo(c *Matrix, scale float64, a, b *Matrix) {
	for i := range Pad(c.Rows) {
		out := c.Row(i)
		for k := range a.Rows {
			factor := scale * a.Data[k*a.Stride+i]
			if factor == 0 {
				continue
			}
			for j, v := range b.Data[k*b.Stride:][:len(out)] {
				out[j] += factor * v
			}
		}
	}
}

// AddTMulVec adds scale·aᵀ·x to y, which has a.Stride entries.
func AddTMulVec(y []float64, scale float64, a *Matrix, x []float64) {
	if a.Rows == 0 {
		return
	}
	_, _, _ = y[a.Stride-1], a.Data[a.Rows*a.Stride-1], x[a.Rows-1]
	addTMulVec(y, scale, a, x)
}

func addTMulVecGo(y []float64, scale float64, a *Matrix, x []float64) {
	y = y[:a.Stride]
	for k := range a.Rows {
		factor := scale * x[k]
		for j, v := range a.Row(k)[:len(y)] {
			y[j] += factor * v
		}
	}
}

// AddMulVec adds a·x to the first a.Rows entries of y. x has a.Stride entries.
func AddMulVec(y []float64, a *Matrix, x []float64) {
	if a.Rows == 0 {
		return
	}
	_, _, _ = y[a.Rows-1], a.Data[a.Rows*a.Stride-1], x[a.Stride-1]
	addMulVec(y, a, x)
}

func addMulVecGo(y []float64, a *Matrix, x []float64) {
	x = x[:a.Stride]
	for i := range a.Rows {
		sum := 0.0
		for j, v := range a.Row(i)[:len(x)] {
			sum += v * x[j]
		}
		y[i] += sum
	}
}

// SolveLower replaces m with L⁻¹·m. L has m.Rows rows and columns, and the reciprocals on its diagonal.
func SolveLower(factor []float64, m *Matrix) {
	if m.Rows == 0 {
		return
	}
	_, _ = factor[m.Rows*m.Rows-1], m.Data[m.Rows*m.Stride-1]
	solveLower(factor, m)
}

func solveLowerGo(factor []float64, m *Matrix) {
	solved := Matrix{Data: m.Data, Stride: m.Stride}
	for i := range m.Rows {
		row := m.Row(i)
		solved.Rows = i
		AddTMulVec(row, -1, &solved, factor[i*m.Rows:])
		scale := factor[i*m.Rows+i]
		for j := range row {
			row[j] *= scale
		}
	}
}
