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
	for body := range p.t.moving {
		p.evaluateMoving(body, p.movingViews[body])
	}
}

func (p *Program) putStage(r *registers, k, lane int) int {
	return r.put(r.put(0, lane, p.Stages[k].Z[:p.t.end]), lane, p.spans[k].parameters[:])
}

func (p *Program) evaluateMoving(body int, views []*view) {
	r := &p.movingRegisters[body].values
	for ; len(views) > 0; views = views[min(simd.Lanes, len(views)):] {
		batch := views[:min(simd.Lanes, len(views))]
		for lane, v := range batch {
			p.putMoving(r, v, lane)
		}
		p.t.moving[body].values.Run(r.all, len(batch))
		for lane, v := range batch {
			r.get(0, lane, featuresOf(&v.Frame))
		}
	}
}

func (p *Program) putMoving(r *registers, v *view, lane int) int {
	z := p.Stages[v.Stage].Z
	// A rounded corner is cut short. So a repair that splits an interval must sharpen it too.
	time, blend := z[p.t.clock()], min(p.cornerBlend, blendShare*p.spans[v.Stage].guessedStep)
	from, to := motionSeries(v.motion, time, blend), motionSeries(v.motion, time+z[p.t.step], blend)
	return r.put(r.put(p.putStage(r, v.Stage, lane), lane, from[:]), lane, to[:])
}

// Differentiate implements nlp.Functions.
func (p *Program) Differentiate(costWeight float64) {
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
	for body := range p.t.moving {
		p.differentiateMoving(body)
	}
}

func (p *Program) differentiateMoving(body int) {
	r, k := &p.movingRegisters[body].derivatives, p.t.moving[body]
	for views := p.movingViews[body]; len(views) > 0; views = views[min(simd.Lanes, len(views)):] {
		batch := views[:min(simd.Lanes, len(views))]
		for lane, v := range batch {
			r.put(p.putMoving(r, v, lane), lane, v.Weights[:v.Jacobian.Rows])
		}
		k.derivatives.Run(r.all, len(batch))
		for lane, v := range batch {
			k.getJacobian(r, 0, v.Jacobian.Rows, lane, v.Jacobian.Data)
			k.addHessian(r, lane, p.Stages[v.Stage].Hessian.Data)
		}
	}
}
