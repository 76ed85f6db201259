"""The works that the Methods cite. `python -m tools.reference` copies them into the manual."""

# By the way they are cited. A sentence that holds a key brings its reference.
REFERENCES = {
    "Barros et al. 1995": (
        "Barros et al. (1995). Filtering noncorrelated noise in impedance cardiography. IEEE "
        "Trans Biomed Eng 42(3):324–327."
    ),
    "Bland and Altman 1986": (
        "Bland JM, Altman DG (1986). Statistical methods for assessing agreement between two "
        "methods of clinical measurement. Lancet 327(8476):307–310."
    ),
    "Bland and Altman 2007": (
        "Bland JM, Altman DG (2007). Agreement between methods of measurement with multiple "
        "observations per individual. J Biopharm Stat 17(4):571–582."
    ),
    "Bulušek 2024": "Bulušek (2024). Thesis on measuring pressure with a cuff.",
    "Čermák 2015": "Čermák (2015). Thesis on measuring pressure with a cuff.",
    "Critchley and Critchley 1999": (
        "Critchley LAH, Critchley JAJH (1999). A meta-analysis of studies using bias and "
        "precision statistics to compare cardiac output measurement techniques. J Clin Monit "
        "Comput 15(2):85–91."
    ),
    "Drost et al. 2022": (
        "Drost L, Finke JB, Port J, Schächinger H (2022). Comparison of TWA and PEP as indices of "
        "α2- and β-adrenergic activation. Psychopharmacology, doi:10.1007/s00213-022-06114-8."
    ),
    "Ewing et al. 1985": (
        "Ewing DJ, Martyn CN, Young RJ, Clarke BF (1985). The value of cardiovascular autonomic "
        "function tests: 10 years experience in diabetes. Diabetes Care 8(5):491–498."
    ),
    "Geddes et al. 1982": (
        "Geddes LA, Voelz M, Combs C, Reiner D, Babbs CF (1982). Characterization of the "
        "oscillometric method for measuring indirect blood pressure. Ann Biomed Eng "
        "10(6):271–280."
    ),
    "Hidegová 2021": (
        "Hidegová (2021). Thesis on pulse wave velocity from multichannel impedance."
    ),
    "Kubicek et al. 1966": (
        "Kubicek WG, Karnegis JN, Patterson RP, Witsoe DA, Mattson RH (1966). Development and "
        "evaluation of an impedance cardiac output system. Aerosp Med 37(12):1208–1212."
    ),
    "Laguna et al. 1992": (
        "Laguna P, Jané R, Meste O, Poon PW, Caminal P, Rix H, Thakor NV (1992). Adaptive filter "
        "for event-related bioelectric signals using an impulse correlated reference input: "
        "comparison with signal averaging techniques. IEEE Trans Biomed Eng 39(10):1032–1044."
    ),
    "Langewouters et al. 1984": (
        "Langewouters GJ, Wesseling KH, Goedhard WJA (1984). The static elastic properties of 45 "
        "human thoracic and 20 abdominal aortas in vitro and the parameters of a new model. J "
        "Biomech 17(6):425–435."
    ),
    "Lozano et al. 2007": (
        "Lozano DL, Norman G, Knox D, Wood BL, Miller BD, Emery CF, Berntson GG (2007). Where to "
        "B in dZ/dt. Psychophysiology 44(1):113–119."
    ),
    "Mosteller 1987": (
        "Mosteller RD (1987). Simplified calculation of body-surface area. N Engl J Med "
        "317(17):1098."
    ),
    "Nyboer et al. 1950": "Nyboer, Kreider, Hannapel (1950). Circulation 2(6):811–821.",
    "Pan and Tompkins 1985": (
        "Pan J, Tompkins WJ (1985). A real-time QRS detection algorithm. IEEE Trans Biomed Eng "
        "32(3):230–236."
    ),
    "Pearson et al. 2016": (
        "Pearson RK, Neuvo Y, Astola J, Gabbouj M (2016). Generalized Hampel filters. EURASIP J "
        "Adv Signal Process 2016:87."
    ),
    "Saugel et al. 2015": (
        "Saugel B, Grothe O, Wagner JY (2015). Tracking changes in cardiac output: statistical "
        "considerations on the 4-quadrant plot and the polar plot methodology. Anesth Analg "
        "121(2):514–524."
    ),
    "Sramek 1982": (
        "Sramek (1982). Cardiac output by electrical impedance. Medical Electronics 13(2):93–97."
    ),
    "Sun et al. 2006": (
        "Sun JX, Reisner AT, Mark RG (2006). A signal abnormality index for arterial blood "
        "pressure waveforms. Comput Cardiol 33:13–16."
    ),
    "Tarvainen et al. 2002": (
        "Tarvainen MP, Ranta-aho PO, Karjalainen PA (2002). An advanced detrending method with "
        "application to HRV analysis. IEEE Trans Biomed Eng 49(2):172–175."
    ),
    "Van Bortel et al. 2012": (
        "Van Bortel LM, Laurent S, Boutouyrie P, et al. (2012). Expert consensus document on the "
        "measurement of aortic stiffness in daily practice using carotid-femoral pulse wave "
        "velocity. J Hypertens 30(3):445–448."
    ),
    "Wang et al. 2003": (
        "Wang JJ, O'Brien AB, Shrive NG, Parker KH, Tyberg JV (2003). Time-domain representation "
        "of ventricular-arterial coupling as a windkessel and wave system. Am J Physiol Heart "
        "Circ Physiol 284(4):H1358–H1368."
    ),
    "Weissler et al. 1968": (
        "Weissler AM, Harris WS, Schoenfeld CD (1968). Systolic time intervals in heart failure "
        "in man. Circulation 37(2):149–159."
    ),
    "Welch 1967": (
        "Welch PD (1967). The use of fast Fourier transform for the estimation of power spectra: "
        "a method based on time averaging over short, modified periodograms. IEEE Trans Audio "
        "Electroacoust 15(2):70–73."
    ),
    "Wesseling 1983": "Wesseling (1983). Adv Cardiovasc Phys 5:16–52.",
    "Wesseling et al. 1993": (
        "Wesseling KH, Jansen JR, Settels JJ, Schreuder JJ (1993). Computation of aortic flow "
        "from pressure in humans using a nonlinear, three-element model. J Appl Physiol "
        "74(5):2566–2573."
    ),
    "Żyliński 2021": "Żyliński (2021). Doctoral thesis, Warsaw University of Technology.",
}
