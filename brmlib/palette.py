"""Colours that mean one thing throughout, from Okabe and Ito's and Tol's colour-blind-safe sets."""

MODEL = {"BRMPU": "#0072B2", "Y": "#E69F00", "Z": "#009E73"}
THEORY = "#333333"
RATE = {0.01: "#D55E00", 0.1: "#332288", 0.5: "#56B4E9"}
TIMES = ("#B5C400", "#44AA99", "#3B6FB6", "#AA4499", "#661100")  # early to late
BUS, PASSENGERS = "#0072B2", "#F3DFA2"
