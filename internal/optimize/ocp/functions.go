package ocp

import (
	"github.com/obca/obca/internal/optimize/nlp"
	"github.com/obca/obca/internal/simd"
)

// kernelRegisters is the scratch memory of one kernel.
type kernelRegisters struct{ values, derivatives registers }

func (r *kernelRegisters) attach(k *kernel) {
	r.values.attach(k.values)
	r.derivatives.attach(k.derivatives)
}

func featuresOf(f *nlp.Frame) []float64 { return f.Features[:f.Jacobian.Rows] }

// Evaluate implements nlp.Functions.
func (p *Program) Evaluate() {
	r := &p.stageRegisters.values
	for first := 0; first < len(p.spans); first += simd.Lanes {
		spans := p.spans[first:min(first+simd.Lanes, len(p.spans))]
		for lane := range spans {
			p.putStage(r, first+lane, lane)
		}
		p.t.stage.values.Run(r.all, len(spans))
		for lane := range spans {
			stage := &p.Stages[first+lane]
			next := r.get(0, lane, stage.Next)
			stage.Cost, next = r.out[next][lane], next+1
			for _, v := range spans[lane].views {
				next = r.get(next, lane, featuresOf(&v.Frame))
			}
			spans[lane].deductAllowances(len(p.t.layouts))
		}
	}
	for _, b := range p.batches {
		p.evaluateBatch(b, b.views)
	}
	p.stale = false
}

func (p *Program) putStage(r *registers, k, lane int) int {
	return r.put(r.put(0, lane, p.Stages[k].Z[:p.t.end]), lane, p.spans[k].parameters[:])
}

// Differentiate implements nlp.Functions.
func (p *Program) Differentiate(costWeight float64) {
	p.clearSums()
	r, k := &p.stageRegisters.derivatives, p.t.stage
	for first := 0; first < len(p.spans); first += simd.Lanes {
		spans := p.spans[first:min(first+simd.Lanes, len(p.spans))]
		for lane := range spans {
			next := r.put(p.putStage(r, first+lane, lane), lane, p.Stages[first+lane].Costate)
			r.in[next][lane], next = costWeight, next+1
			for _, v := range spans[lane].views {
				next = r.put(next, lane, v.Weights[:v.Jacobian.Rows])
			}
		}
		k.derivatives.Run(r.all, len(spans))
		for lane := range spans {
			stage := &p.Stages[first+lane]
			next := k.getJacobian(r, 0, stage.Jacobian.Rows, lane, stage.Jacobian.Data)
			next = k.getJacobian(r, next, 1, lane, stage.Gradient)
			for _, v := range spans[lane].views {
				if len(v.Blocks) > 0 {
					k.getJacobian(r, next, v.Jacobian.Rows, lane, v.Jacobian.Data)
				}
				next += v.Jacobian.Rows
			}
			clear(stage.Hessian.Data)
			k.addHessian(r, lane, stage.Hessian.Data)
		}
	}
	for _, b := range p.batches {
		p.differentiateBatch(b, costWeight)
	}
}
