package main

import (
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/obca/obca/scenario"
)

func newExampleCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "example [NAME]",
		Short: "List the built-in scenarios, or print one",
		Long: `List the built-in scenarios, or print one as YAML. There is one for every
vehicle, and each is a good start for a scenario of your own.`,
		Example: `  obca example
  obca example reverse-parking > scene.yaml`,
		Args:              argumentsAsInUse,
		ValidArgsFunction: cobra.FixedCompletions(scenario.ExampleNames(), cobra.ShellCompDirectiveNoFileComp),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return listExamples(cmd.OutOrStdout())
			}
			data, err := scenario.ExampleText(args[0])
			if err == nil {
				_, err = cmd.OutOrStdout().Write(data)
			}
			return err
		},
	}
}

func listExamples(w io.Writer) error {
	columns := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, name := range scenario.ExampleNames() {
		s, err := scenario.Example(name)
		if err != nil {
			return err
		}
		fmt.Fprintf(columns, "%s\t%s\n", name, s.Name)
	}
	return columns.Flush()
}
