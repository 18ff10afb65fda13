// Writes by_root.root, since uproot cannot write graphs with errors: root -l -b -q by_root.C
void by_root() {
    TFile file("by_root.root", "RECREATE");
    double x[] = {0.3, 0.5, 0.7, 0.9}, y[] = {1.3e-5, 5.1e-5, 1.6e-4, 7.1e-4};
    double err[] = {7e-7, 1.6e-6, 3e-6, 6e-6}, edges[] = {0.2, 0.4, 0.6, 0.82, 0.98};
    TH1F histogram("histogram", ";x;#Delta#alpha_{had} #times 10^{4}", 13, 0.275, 0.925);
    TGraphErrors graph(4);
    TGraphAsymmErrors asymmetric(4);
    TH2D correlation("correlation", "", 4, edges, 4, edges);
    for (int i = 0; i < 4; i++) {
        histogram.SetBinContent(4 * i + 1, 1e4 * y[i]);
        histogram.SetBinError(4 * i + 1, 1e4 * err[i]);
        graph.SetPoint(i, x[i], y[i]);
        graph.SetPointError(i, 0, err[i]);
        asymmetric.SetPoint(i, x[i], y[i]);
        asymmetric.SetPointError(i, 0.05, 0.08, 0.8 * err[i], 1.2 * err[i]);
        for (int j = 0; j < 4; j++) correlation.SetBinContent(i + 1, j + 1, i == j ? 1 : 0.5);
    }
    graph.SetTitle("Run 7;x;#Delta#alpha_{had}");
    asymmetric.GetXaxis()->SetTitle("x");
    asymmetric.GetYaxis()->SetTitle("#Delta#alpha_{had}(t)");
    histogram.Write();
    graph.Write("graph");
    asymmetric.Write("asymmetric");
    correlation.Write();
    TF1("line", "x", 0, 1).Write();
    file.mkdir("results")->cd();
    TNtupleD tree("tree", "", "x:dalpha_had:err");
    for (int i = 0; i < 4; i++) tree.Fill(x[i], y[i], err[i]);
    tree.Write();
}
