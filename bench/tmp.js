import {sameAudio,randomHeader,withNoise} from './signals.js'; import {SameDecoder} from '#server/sdr/same/decoder.js'; import {seededRandom} from '#server/dsp/random.js';
for (const [e,n,o,loc] of [[6,3],[7,3],[8,3],[9,3],[10,3],[10,2],[12,2],[10,3,{speed:1.01}],[10,3,{speed:.99},31],[30,3,{speed:1.02},31],[10,3,{rateHz:8000}],[10,3,{rateHz:48000}],[30,1]]){ const r=seededRandom(e); let ok=0,bad=0,eom=0,late=0; const N=100;
for(let i=0;i<N;i++){const h=randomHeader(r,loc); const a=sameAudio([...Array(n).fill(h),'NNNN','NNNN','NNNN'],o); const d=new SameDecoder(a.noise.rateHz); const ev=[...d.push(withNoise(a.samples,{ebN0Db:e,...a.noise,seed:i})),...d.flush()];
const hs=ev.filter(x=>x.type=='header'); ok+=hs.length==1&&hs[0].text==h; bad+=hs.filter(x=>x.text!=h).length; eom+=ev.filter(x=>x.type=='end').length==1;}
console.log(e,n,o,loc,{ok,bad,eom})}
