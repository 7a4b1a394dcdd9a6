package ocp

import "github.com/obca/obca/internal/simd"

// batch is the views of one Function, which are evaluated side by side.
type batch struct {
	function   Function
	kernel     *kernel
	registers  kernelRegisters
	parameters []float64
	views      []*view
}

// use is what becomes of a view's values.
type use uint8

const (
	rowsUse  use = iota // they are the features of its blocks
	costUse             // the one value is added to the stage's cost
	totalUse            // or to a sum among the next states
)

// batchOf returns a function's batch, which it adds if need be.
func (p *Program) batchOf(f Function) *batch {
	for _, b := range p.batches {
		if b.function == f {
			return b
		}
	}
	b := p.batchPool.Next()
	b.function, b.kernel, b.parameters, b.views = f, p.t.kernelOf(p.task.World, f), p.arena.Vector(f.Parameters()), b.views[:0]
	b.registers.attach(b.kernel)
	p.batches = append(p.batches, b)
	return b
}

// addView gives interval k a view of a batch's function. Its values are not yet set.
func (p *Program) addView(k int, b *batch, parameters Lookup, u use) *view {
	v := p.newView(k, 0, len(b.kernel.rowStart)-1)
	v.batch, v.lookup, v.use, v.term = b, parameters, u, p.term
	b.views, p.spans[k].added = append(b.views, v), append(p.spans[k].added, v)
	if u != rowsUse {
		p.Frames = p.Frames[:len(p.Frames)-1] // the solver sees it through its stage
	}
	return v
}

// addPoseView adds a view whose values are a body's control poses in some frame, and sets them.
func (p *Program) addPoseView(k, body int, f Function, parameters Lookup) *view {
	b := p.batchOf(f)
	v := p.addView(k, b, parameters, rowsUse)
	v.body = body
	p.evaluateBatch(b, b.views[len(b.views)-1:])
	return v
}

func (p *Program) putView(r *registers, v *view, lane int) int {
	if v.lookup != nil {
		v.lookup.Parameters(&p.builder, v.Stage, v.batch.parameters)
	}
	return r.put(p.putStage(r, v.Stage, lane), lane, v.batch.parameters)
}

func (p *Program) evaluateBatch(b *batch, views []*view) {
	r := &b.registers.values
	for ; len(views) > 0; views = views[min(simd.Lanes, len(views)):] {
		lanes := views[:min(simd.Lanes, len(views))]
		for lane, v := range lanes {
			p.putView(r, v, lane)
		}
		b.kernel.values.Run(r.all, len(lanes))
		for lane, v := range lanes {
			r.get(0, lane, featuresOf(&v.Frame))
			stage := &p.Stages[v.Stage]
			switch v.use {
			case costUse:
				stage.Cost += p.costScale * v.Features[0]
			case totalUse:
				stage.Next[v.total] += v.Features[0]
			}
		}
	}
}

func (p *Program) differentiateBatch(b *batch, costWeight float64) {
	r, k := &b.registers.derivatives, b.kernel
	for views := b.views; len(views) > 0; views = views[min(simd.Lanes, len(views)):] {
		lanes := views[:min(simd.Lanes, len(views))]
		for lane, v := range lanes {
			switch v.use {
			case costUse:
				v.Weights[0] = costWeight * p.costScale
			case totalUse:
				v.Weights[0] = p.Stages[v.Stage].Costate[v.total]
			}
			r.put(p.putView(r, v, lane), lane, v.Weights[:v.Jacobian.Rows])
		}
		k.derivatives.Run(r.all, len(lanes))
		for lane, v := range lanes {
			stage := &p.Stages[v.Stage]
			k.getJacobian(r, 0, v.Jacobian.Rows, lane, v.Jacobian.Data)
			k.addHessian(r, lane, stage.Hessian.Data)
			switch v.use {
			case costUse:
				addMultiple(stage.Gradient, p.costScale, v.Jacobian.Row(0))
			case totalUse:
				addMultiple(stage.Jacobian.Row(v.total), 1, v.Jacobian.Row(0))
			}
		}
	}
}

// clearSums zeroes the derivatives that batches add to. The stage's kernel writes only its own nonzeros.
func (p *Program) clearSums() {
	for k := 0; len(p.batches) > 0 && k < len(p.spans); k++ {
		clear(p.Stages[k].Gradient)
		for at := p.t.firstTotal(); at < p.t.step; at++ {
			clear(p.Stages[k].Jacobian.Row(at))
		}
	}
}

func addMultiple(sum []float64, factor float64, of []float64) {
	for i, value := range of {
		sum[i] += factor * value
	}
}
