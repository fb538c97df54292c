using Multidrop.Cli;

return await Tool.RunAsync(args, Terminal.OfProcess());
