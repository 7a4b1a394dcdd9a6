package main

import (
	"context"
	"errors"
	"os"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"

	"github.com/obca/obca/internal/app/bench"
	"github.com/obca/obca/scenario"
)

type benchCommand struct {
	run     bench.Run
	program string
	bar     *progressbar.ProgressBar
}

func newBenchCommand() *cobra.Command {
	b := &benchCommand{}
	cmd := &cobra.Command{
		Use:   "bench",
		Short: "Measure the planner",
		Long: `Time the paper's 204 problems: in this process, in a new process each, and on a
reused planner. A build with the tag ipopt adds the ratios to the paper's method
on IPOPT, and lets IPOPT judge our solutions; that takes a few minutes.`,
		Example: `  obca bench --every 10
  obca-ipopt bench --program ./obca`,
		Args:              knownCommand,
		PersistentPreRunE: b.prepare,
		RunE:              func(cmd *cobra.Command, _ []string) error { return b.run.Speed(cmd.Context(), b.program) },
	}
	cmd.PersistentFlags().IntVar(&b.run.Every, "every", 1, "take only every `N`th problem, for a quick look")
	cmd.PersistentFlags().StringVar(&b.program, "program", "", "the obca `PROGRAM` to start as a new process (default: this one)")
	cmd.AddCommand(
		drawing(b.run.Paper, &cobra.Command{
			Use:   "paper",
			Short: "Rerun the paper's experiments, and print its tables with our times",
			Long: `Rerun the paper's 84 + 84 + 36 problems under both formulations, as published and
with the guarantee between knots. Print its two tables with our times beside the
published ones, and draw its solve-time maps.`,
			Example: "  obca bench paper -o maps.svg",
		}),
		drawing(func(ctx context.Context) (*bench.Figure, error) { return b.run.Scaling(ctx, b.program) }, &cobra.Command{
			Use:     "scaling",
			Short:   "Show how the time grows with the horizon and the obstacles",
			Example: "  obca bench scaling -o scaling.svg",
		}),
		&cobra.Command{
			Use:     "vehicles",
			Short:   "Time each kind of vehicle, the car as equations, and ever longer trains",
			Example: "  obca bench vehicles",
			Args:    argumentsAsInUse,
			RunE:    func(cmd *cobra.Command, _ []string) error { return b.run.Vehicles(cmd.Context()) },
		},
		&cobra.Command{
			Use:     "manners",
			Short:   "Time plans with every preference, with many via points, and with many goals",
			Example: "  obca bench manners",
			Args:    argumentsAsInUse,
			RunE:    func(cmd *cobra.Command, _ []string) error { return b.run.Manners(cmd.Context()) },
		},
		&cobra.Command{
			Use:     "fleets",
			Short:   "Time fleets of 20, 25 and 100 cars against their members alone",
			Example: "  obca bench fleets --every 5",
			Args:    argumentsAsInUse,
			RunE:    func(cmd *cobra.Command, _ []string) error { return b.run.Fleets(cmd.Context(), b.program) },
		},
		&cobra.Command{
			Use:     "replan",
			Short:   "Compare replans with plans, and watch a control loop's memory",
			Example: "  obca bench replan",
			Args:    argumentsAsInUse,
			RunE:    func(cmd *cobra.Command, _ []string) error { return b.run.Replan(cmd.Context()) },
		},
		&cobra.Command{
			Use:     "drive",
			Short:   "Compare the driver's steps with plans, and watch its memory",
			Example: "  obca bench drive",
			Args:    argumentsAsInUse,
			RunE:    func(cmd *cobra.Command, _ []string) error { return b.run.Drive(cmd.Context()) },
		},
		&cobra.Command{
			Use:   "sensors [SCENARIO]",
			Short: "Time a flight through a point cloud, and replans on a grid that changes",
			Long: `Time a plan through the scenario's first cloud, or through a generated building,
against the paper's quadcopter plan and with ten times the points. Then compare
replans on a grid that changes with those on one that does not.`,
			Example:           "  obca bench sensors",
			Args:              cobra.MaximumNArgs(1),
			ValidArgsFunction: completeFiles(scenarioFormats...),
			RunE:              b.sensors,
		},
		&cobra.Command{
			Use:               "scenes SCENARIO...",
			Short:             "Time your own scenarios, on IPOPT too if it is built in",
			Example:           "  obca bench scenes Case*.csv",
			Args:              cobra.MinimumNArgs(1),
			ValidArgsFunction: completeFiles(scenarioFormats...),
			RunE:              b.scenes,
		},
	)
	return cmd
}

func (b *benchCommand) prepare(cmd *cobra.Command, _ []string) (err error) {
	if b.run.Every < 1 {
		return errors.New("--every must be 1 or more")
	}
	b.run.Out, b.run.Progress = cmd.OutOrStdout(), func(done, total int) {
		if done == 1 && isTerminal(cmd.ErrOrStderr()) {
			b.bar = newProgressBar(cmd.ErrOrStderr(), total)
		}
		if b.bar != nil {
			_ = b.bar.Set(done) // a bar that cannot be drawn is no reason to stop
		}
	}
	if b.program == "" {
		b.program, err = os.Executable()
	}
	return err
}

// drawing completes the command of a benchmark that makes a figure.
func drawing(run func(context.Context) (*bench.Figure, error), cmd *cobra.Command) *cobra.Command {
	var files outputs
	files.addTo(cmd, "the figure", "svg", "png")
	cmd.Args = argumentsAsInUse
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if err := files.check(); err != nil {
			return err
		}
		figure, err := run(cmd.Context())
		if err != nil {
			return err
		}
		return files.write(cmd, figure.Write)
	}
	return cmd
}

func (b *benchCommand) sensors(cmd *cobra.Command, paths []string) (err error) {
	var s *scenario.Scenario
	if len(paths) > 0 {
		if s, err = loadScenario(cmd, paths[0]); err != nil {
			return err
		}
	}
	return b.run.Sensors(cmd.Context(), b.program, s)
}

func (b *benchCommand) scenes(cmd *cobra.Command, paths []string) error {
	var scenes []*scenario.Scenario
	for i := 0; i < len(paths); i += b.run.Every {
		s, err := loadScenario(cmd, paths[i])
		if err != nil {
			return err
		}
		scenes = append(scenes, s)
	}
	return b.run.Scenes(cmd.Context(), b.program, scenes)
}
