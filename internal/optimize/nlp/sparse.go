package nlp

// Sparse implements the derivative operators of Rows from listed nonzeros.
// Embed it, and fill it in Linearize.
//
// A column is the index of a feature, or Local(i) for local i.
type Sparse struct {
	entries   []entry
	rowEnds   []int32
	curvature []curvature
}

type entry struct {
	column int32
	value  float64
}

// curvature is a second derivative of a row, or of the cost if row is costRow.
type curvature struct {
	row, i, j int32
	value     float64
}

const costRow = -1

// Local is the column of local i.
func Local(i int) int { return -1 - i }

// Reset removes all rows.
func (s *Sparse) Reset() {
	s.entries, s.rowEnds, s.curvature = s.entries[:0], s.rowEnds[:0], s.curvature[:0]
}

// Slope gives the current row's derivative by a column, at most once for each.
func (s *Sparse) Slope(column int, value float64) {
	s.entries = append(s.entries, entry{int32(column), value})
}

// Curve adds to the current row's second derivative by columns i and j, and so
// also by j and i.
func (s *Sparse) Curve(i, j int, value float64) {
	s.curvature = append(s.curvature, curvature{int32(len(s.rowEnds)), int32(i), int32(j), value})
}

// CurveCost adds to the cost's second derivative by a column.
func (s *Sparse) CurveCost(column int, value float64) {
	s.curvature = append(s.curvature, curvature{costRow, int32(column), int32(column), value})
}

// EndRow moves on to the next row.
func (s *Sparse) EndRow() { s.rowEnds = append(s.rowEnds, int32(len(s.entries))) }

// Apply implements Rows.
func (s *Sparse) Apply(dy, dw, out []float64) {
	begin := int32(0)
	for row, end := range s.rowEnds {
		sum := 0.0
		for _, e := range s.entries[begin:end] {
			if e.column >= 0 {
				sum += e.value * dy[e.column]
			} else {
				sum += e.value * dw[^e.column]
			}
		}
		out[row], begin = sum, end
	}
}

// SubtractTransposed implements Rows.
func (s *Sparse) SubtractTransposed(t, gy, gw []float64) {
	begin := int32(0)
	for row, end := range s.rowEnds {
		weight := t[row]
		for _, e := range s.entries[begin:end] {
			if e.column >= 0 {
				gy[e.column] -= weight * e.value
			} else {
				gw[^e.column] -= weight * e.value
			}
		}
		begin = end
	}
}

// AddHessian implements Rows.
func (s *Sparse) AddHessian(costWeight float64, multipliers, stiffness []float64, h *Hessian) {
	for _, c := range s.curvature {
		weight := costWeight
		if c.row != costRow {
			weight = -multipliers[c.row]
		}
		h.add(int(c.i), int(c.j), weight*c.value)
	}
	begin := int32(0)
	for row, end := range s.rowEnds {
		entries := s.entries[begin:end]
		for n, a := range entries {
			scaled := stiffness[row] * a.value
			for _, b := range entries[:n+1] {
				h.add(int(a.column), int(b.column), scaled*b.value)
			}
		}
		begin = end
	}
}

func (h *Hessian) add(i, j int, value float64) {
	i, j = min(i, j), max(i, j)
	switch {
	case j < 0:
		h.WW[^i*h.WY.Rows+^j] += value
	case i < 0:
		h.WY.Data[^i*h.WY.Stride+j] += value
	default:
		h.YY.Data[i*h.YY.Stride+j] += value
		if i != j {
			h.YY.Data[j*h.YY.Stride+i] += value
		}
	}
}
