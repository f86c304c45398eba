"""Textbook maps of every kind, each over its usual range, as arguments of `windows`."""

TEXTBOOK = {
    "polynomial": [
        "logistic",
        "cubic",
        "'1 - a x^4' --between 0 2",
        "'x + r x (1 - x) (x - 1/5)' --between 0 5",  # Allee effect
        "'r x^2 (1 - x)' --between 0 6.75",
        "'x + r x (1 - x) - 1/10' --between 0 3.2",  # constant harvest
    ],
    "rational": [
        "'r x/(1 + x)' --between 0 10",  # Beverton and Holt
        "'r x/(1 + x)^4' --between 1 100",  # Hassell
        "'r x/(1 + x^6)' --between 0 4",  # Maynard Smith and Slatkin
        "'r x^2/(1 + x^2)' --between 0 6",
        "'a/(1 + x^2) - 2.9' --between 0 5",  # Rulkov's fast map
        "'x/5 + b x/(1 + x^10)' --between 0 2.5",  # Mackey and Glass
    ],
    "smooth": [
        "ricker",
        "sine",
        "'r x exp(-x)' --between 0 20",
        "'x exp(r (1 - x)) + 0.06' --between 1 4",  # Ricker with immigration
        "'exp(-6.2 x^2) + b' --between -1 1",  # Gauss
        "'a cos(x)' --between 0 4",
        "'x - a tanh(x)' --between 0 5",
        "'x exp(r (1 - sqrt(x)))' --between 0 6",  # theta-Ricker
        "'0.7 x - 0.3 atan(k x) + 0.1' --between 0 20",  # a cobweb market
        "'0.4 x + b x^8 exp(-x)/5000' --between 0 2",  # Lasota
    ],
    "piecewise": [
        "tent",
        "'1 - a abs(x)' --between 0 2",
        "'1 + x/2 if x < 0 else 1 - b x' --between 0 12",  # skew tent
        "'x/2 + m if x < 0 else x/2 + m - 1' --between 0 1",  # Nagumo and Sato
        "'min(r x (1 - x), 0.8)' --between 0 4",  # limiter control
        "'max(0, r x (1 - x) - 0.05)' --between 0 4",
        "'1 - a sqrt(abs(x))' --between 0 2",  # cusp
        "'0.4 x + m if x < 0 else m - sqrt(x)' --between -0.1 0.3",  # Nordmark
        "'r x if x < 1 else r x^(-2)' --between 0 4",  # Varley, Gradwell and Hassell
        "lozi --set b=0.5",
        "'(x, y) -> (y + 1 + (0.3 x if x < 0 else t x), -0.4 x)' --between -2 1",
    ],
    "angle": [
        "'x + t - 0.9 sin(2 pi x)/(2 pi) mod 1' --between 0 1",  # Arnold
        "'x + 0.5 - k sin(2 pi x)/(2 pi) mod 1' --between 0 4",
        "'x + 0.2 - k sin(2 pi x)/(2 pi) mod 1' --between 0 4",
        "'x + a sin(x) mod 2pi' --between 0 4",
        "'2 x + t + sin(2 pi x)/pi mod 1' --between 0 1",  # double standard map
        "'0.6 x + t mod 1' --between 0 1",  # contracted rotation
        "'(x, p) -> (x + p/3 + k sin(x) mod 2pi, p/3 + k sin(x))' --between 0 4",  # dissipative
    ],
    "planar": [
        "henon --set b=0.3 --between 0 1.4",
        "'(x, y) -> (y, -0.2 x + a y - y^3)' --between 0 2.8",  # Holmes
        "'(x, y) -> (a x (1 - x) - x y, 3.5 x y)' --between 0 4",  # predator and prey
        "'(x, y) -> (x exp(r (1 - x/10) - y/5), x (1 - exp(-y/5)))' --between 0.5 3",  # Beddington
        "'(x, y) -> (b x/(1 + x + y/2), 2 y/(1 + x/2 + y))' --between 0 5",  # Leslie and Gower
        "'(x, y) -> (x exp(r - x - y/2), y exp(1.5 - x/3 - y))' --between 0 3",  # competition
        "'(x, y) -> (x + h (1 - x - x y), y + h (x y - y/2))' --between 0 3",  # an Euler step
        "'(x, y) -> (x + h (1 - 3 x + x^2 y), y + h (2 x - x^2 y))' --between 0 1",  # Brusselator
        "'(x, y) -> (x/20 + 0.95 m y (1 - y), y/20 + 0.95 m x (1 - x))' --between 1 4",  # Kopel
        "'(x, y) -> (x^2 exp(y - x) + k, 0.89 y - 0.6 x + 0.28)' --between 0.01 0.2",  # Chialvo
        "'(x, y) -> (a x - y^2, 1.75 y + x y)' --between 0 1",  # Burgers
    ],
    "delay": [
        "delayed-logistic",
        "'x_{n+1} = r x_n/(1 + x_{n-1})' --between 0 10",  # Pielou
        "'x_{n+1} = x_n exp(r (1 - x_{n-1}))' --between 0 2",
        "'x_{n+1} = r x_n (1 - x_{n-2})' --between 1 1.85",
        "'(x, y, z) -> (a - y^2 - 0.1 z, x, y)' --between 0 1.8",  # Baier and Klein
    ],
}
